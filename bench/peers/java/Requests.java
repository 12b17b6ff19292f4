import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;

/** Takes one search a line from stdin, its arguments between tabs, and answers each with a line. */
public final class Requests {

  public interface Search {
    /** What the peer reported, or null when it ended without a failure. */
    String run(String[] arguments) throws Exception;
  }

  private Requests() {}

  public static void serve(Search search) throws IOException {
    RunTally.open();
    PrintStream out = System.out;
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = in.readLine()) != null; ) {
      String answer;
      try {
        String failure = search.run(line.split("\t"));
        answer = failure == null ? "passed" : "failed " + failure;
      } catch (Throwable trouble) {
        answer = "inconclusive " + trouble;
      }
      out.println("\nANSWER " + answer.replaceAll("\\s+", " "));
    }
    Runtime.getRuntime().halt(0);
  }
}
