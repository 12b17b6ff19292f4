import java.nio.file.Path;
import net.sourceforge.pmd.PMDConfiguration;
import net.sourceforge.pmd.PmdAnalysis;
import net.sourceforge.pmd.reporting.Report;
import net.sourceforge.pmd.reporting.RuleViolation;

/** Runs PMD on a folder and prints each violation's rule and file. Its own command line would bring every language. */
public final class RunPmd {

  private RunPmd() {}

  /** The arguments are the folder, the classpath of its libraries (which may be empty), and the rule sets. */
  public static void main(String[] args) {
    PMDConfiguration configuration = new PMDConfiguration();
    configuration.addInputPath(Path.of(args[0]));
    if (!args[1].isEmpty()) configuration.prependAuxClasspath(args[1]);
    for (int i = 2; i < args.length; i++) configuration.addRuleSet(args[i]);
    configuration.setIgnoreIncrementalAnalysis(true);
    configuration.setThreads(Runtime.getRuntime().availableProcessors());
    try (PmdAnalysis analysis = PmdAnalysis.create(configuration)) {
      if (analysis.getReporter().numErrors() > 0) throw new IllegalArgumentException("PMD refused its settings.");
      Report report = analysis.performAnalysisAndCollectReport();
      for (RuleViolation violation : report.getViolations()) {
        System.out.println(violation.getRule().getName() + " " + violation.getFileId().getAbsolutePath());
      }
      System.err.println(report.getProcessingErrors().size() + " files could not be analysed by PMD.");
    }
  }
}
