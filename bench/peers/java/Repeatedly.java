import java.io.IOException;

/** Plain repetition: calls a case in a loop until any thread fails. A request has the case's number. */
public final class Repeatedly {

  private static volatile Throwable uncaught;

  private Repeatedly() {}

  public static void main(String[] args) throws IOException {
    Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> uncaught = failure);
    Requests.serve(arguments -> {
      int number = Integer.parseInt(arguments[0]);
      try {
        while (uncaught == null) {
          RunTally.add();
          Cases.run(number);
        }
        return uncaught.toString();
      } catch (Exception | AssertionError failure) {
        return failure.toString();
      }
    });
  }
}
