import java.util.Arrays;

/** Starts and joins the threads of a case. It carries their failures to the test, so that any tool can see them. */
final class Threads {

  interface Job {
    void run() throws Exception;
  }

  private Threads() {}

  static void together(Job... jobs) throws InterruptedException {
    Thread[] threads = new Thread[jobs.length];
    Throwable[] failures = new Throwable[jobs.length];
    for (int i = 0; i < jobs.length; i++) {
      int position = i;
      Job job = jobs[i];
      threads[i] = new Thread(() -> {
        try {
          job.run();
        } catch (Exception | AssertionError failure) {
          failures[position] = failure;
        }
      });
    }
    for (Thread thread : threads) thread.start();
    for (Thread thread : threads) thread.join();
    for (Throwable failure : failures) {
      if (failure instanceof AssertionError error) throw error;
      if (failure != null) throw new IllegalStateException(failure);
    }
  }

  /** Runs many copies of one job, and another job that is started last. */
  static void crowdAndOne(int copies, Job common, Job last) throws InterruptedException {
    Job[] jobs = new Job[copies + 1];
    Arrays.fill(jobs, common);
    jobs[copies] = last;
    together(jobs);
  }
}
