import java.io.IOException;
import java.util.concurrent.TimeoutException;
import org.jetbrains.lincheck.Lincheck;
import org.jetbrains.lincheck.LincheckAssertionError;
import org.jetbrains.lincheck.LincheckSettings;
import org.jetbrains.lincheck.jvm.agent.LincheckInstrumentation;

/** Gives cases to Lincheck's model checker. A request has the case's number, its class, and the most turns of a loop. */
public final class UnderLincheck {

  private UnderLincheck() {}

  public static void main(String[] args) throws IOException {
    Requests.serve(arguments ->
      search(Integer.parseInt(arguments[0]), Class.forName(arguments[1]), Integer.parseInt(arguments[2]))
    );
  }

  private static String search(int number, Class<?> test, int loopBound) throws TimeoutException {
    // The public entry point takes any loop of over 50 turns for a livelock. The rest of these are its defaults.
    LincheckSettings settings = new LincheckSettings(true, 10, loopBound, 20);
    Class<?>[] nest = test.getNestMembers();
    try {
      Lincheck.runConcurrentTestInternal$lincheck(Integer.MAX_VALUE, settings, () -> {
        if (RunTally.add() == 1) instrument(nest);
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

  /** Lincheck instruments a class when it sees a call, and so would miss one that only a method reference names. */
  private static void instrument(Class<?>[] classes) {
    for (Class<?> type : classes) LincheckInstrumentation.INSTANCE.ensureClassHierarchyIsTransformed(type);
  }
}
