/** What Fray's launcher calls for each run. The argument is the number of a case in the generated class Cases. */
public final class UnderFray {

  private UnderFray() {}

  public static void main(String[] args) throws Exception {
    RunTally.add();
    Cases.run(Integer.parseInt(args[0]));
  }
}
