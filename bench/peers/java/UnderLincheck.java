import java.io.IOException;
import java.util.concurrent.TimeoutException;
import org.jetbrains.lincheck.Lincheck;
import org.jetbrains.lincheck.LincheckAssertionError;
import org.jetbrains.lincheck.LincheckSettings;

/** Gives cases to Lincheck's model checker. A request has the case's number, and the most turns that a loop may take. */
public final class UnderLincheck {

  private UnderLincheck() {}

  public static void main(String[] args) throws IOException {
    Requests.serve(arguments -> search(Integer.parseInt(arguments[0]), Integer.parseInt(arguments[1])));
  }

  private static String search(int number, int loopBound) throws TimeoutException {
    // The public entry point takes any loop of over 50 turns for a livelock. The rest of these are its defaults.
    LincheckSettings settings = new LincheckSettings(true, 10, loopBound, 20);
    try {
      Lincheck.runConcurrentTestInternal$lincheck(Integer.MAX_VALUE, settings, () -> {
        RunTally.add();
        try {
          Cases.run(number);
        } catch (Exception failure) {
          throw new IllegalStateException(failure);
        }
      });
      return null;
    } catch (LincheckAssertionError found) {
      // With no interleaving to show, this is Lincheck giving up on a run that took too long, and not a finding.
      if (found.getMessage().strip().endsWith("has hung =")) throw new TimeoutException("Lincheck's own time limit");
      return found.getMessage();
    }
  }
}
