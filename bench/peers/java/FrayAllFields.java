import java.lang.instrument.Instrumentation;
import java.util.List;
import org.pastalab.fray.instrumentation.base.ApplicationCodeTransformer;

/**
 * An agent that lets Fray switch threads at plain fields too. Fray's own agent never asks its transformer for that,
 * so with it the launcher's --memory flag cannot find a race in {@code count++}.
 */
public final class FrayAllFields {

  private FrayAllFields() {}

  public static void premain(String arguments, Instrumentation instrumentation) {
    instrumentation.addTransformer(new ApplicationCodeTransformer(true, List.of("RunTally", "Requests", "FrayDriver")));
  }
}
