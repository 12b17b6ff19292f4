import org.jetbrains.lincheck.Lincheck;
import org.jetbrains.lincheck.LincheckAssertionError;
import org.jetbrains.lincheck.LincheckSettings;

/** Gives a case to Lincheck's model checker. Arguments: the case's number, and the most turns that a loop may take. */
public final class UnderLincheck {

  private UnderLincheck() {}

  public static void main(String[] args) {
    int number = Integer.parseInt(args[0]);
    // The public entry point takes any loop of over 50 turns for a livelock. The rest of these are its defaults.
    LincheckSettings settings = new LincheckSettings(true, 10, Integer.parseInt(args[1]), 20);
    RunTally.open();
    try {
      Lincheck.runConcurrentTestInternal$lincheck(Integer.MAX_VALUE, settings, () -> {
        RunTally.add();
        try {
          Cases.run(number);
        } catch (Exception failure) {
          throw new IllegalStateException(failure);
        }
      });
    } catch (LincheckAssertionError found) {
      System.out.println("FOUND " + found.getMessage());
    }
    Runtime.getRuntime().halt(0);
  }
}
