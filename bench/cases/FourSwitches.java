import static org.junit.jupiter.api.Assertions.assertFalse;

import org.junit.jupiter.api.Test;

/** Two threads must each see the other half-way through, twice, in strict turns: four preemptions. */
class FourSwitches {

  volatile int offer;
  volatile int answer;
  volatile boolean callerAgreed;
  volatile boolean calleeAgreed;

  void call() {
    offer = 1;
    boolean heard = answer == 1;
    offer = 2;
    callerAgreed = heard && answer == 2;
    offer = 0;
  }

  void respond() {
    boolean heard = offer == 1;
    answer = 1;
    calleeAgreed = heard && offer == 2;
    answer = 2;
    answer = 0;
  }

  void run(boolean fixed) throws Exception {
    Threads.Job caller = () -> {
      synchronized (fixed ? this : new Object()) {
        call();
      }
    };
    Threads.together(caller, () -> {
      synchronized (this) {
        respond();
      }
    });
    assertFalse(callerAgreed && calleeAgreed);
  }

  @Test
  void buggy() throws Exception {
    run(false);
  }

  @Test
  void fixed() throws Exception {
    run(true);
  }
}
