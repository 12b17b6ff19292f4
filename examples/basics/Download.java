/** Hands a result from the thread that fetches it to the one that shows it. */
public class Download {

  private String content;
  private boolean done;

  public void finish(String fetched) {
    content = fetched;
    done = true;
  }

  public String status() {
    return done ? content : "loading";
  }
}
