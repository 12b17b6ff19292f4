import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.junit.jupiter.api.Test;

/** A pool's evictor closes a connection that was borrowed after the evictor had picked it. */
class EvictorClosesBorrowed {

  static class Connection {

    volatile boolean closed;

    void query() {
      if (closed) throw new IllegalStateException("connection is closed");
    }
  }

  final Deque<Connection> idle = new ConcurrentLinkedDeque<>();

  void run(boolean fixed) throws Exception {
    for (int i = 0; i < 3; i++) idle.add(new Connection());
    Threads.Job client = () -> {
      Connection connection = idle.pollFirst();
      if (connection == null) return;
      connection.query();
      idle.addFirst(connection);
    };
    Threads.crowdAndOne(3, client, () -> {
      Connection oldest = idle.peekLast();
      if (oldest != null && (idle.remove(oldest) || !fixed)) oldest.closed = true;
    });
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
