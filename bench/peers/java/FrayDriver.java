import com.github.ajalt.clikt.core.CoreCliktCommandKt;
import java.io.IOException;
import org.pastalab.fray.core.TestRunner;
import org.pastalab.fray.core.command.MainCommand;

/** Runs Fray once for each request, which holds the arguments of its launcher. */
public final class FrayDriver {

  private FrayDriver() {}

  public static void main(String[] args) throws IOException {
    Requests.serve(arguments -> {
      MainCommand command = new MainCommand();
      CoreCliktCommandKt.main(command, arguments);
      Throwable failure = new TestRunner(command.toConfiguration()).run();
      return failure == null ? null : failure + (failure.getCause() == null ? "" : ": " + failure.getCause());
    });
  }
}
