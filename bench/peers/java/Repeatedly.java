/** Plain repetition: calls a case in a loop until any thread fails. The argument is the case's number. */
public final class Repeatedly {

  private Repeatedly() {}

  public static void main(String[] args) throws Exception {
    int number = Integer.parseInt(args[0]);
    RunTally.open();
    Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> {
      System.out.println("FOUND " + failure);
      Runtime.getRuntime().halt(0);
    });
    while (true) {
      RunTally.add();
      Cases.run(number);
    }
  }
}
