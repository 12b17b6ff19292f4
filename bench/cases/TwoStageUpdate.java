import static org.junit.jupiter.api.Assertions.assertNotNull;

import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** An index and its table are updated under separate locks, and a reader comes between the stages. */
class TwoStageUpdate {

  final Map<String, Integer> ids = new HashMap<>();
  final Map<Integer, String> rows = new HashMap<>();

  void insert(int id, boolean fixed) {
    if (fixed) store(id);
    synchronized (ids) {
      ids.put("user" + id, id);
    }
    if (!fixed) store(id);
  }

  void store(int id) {
    synchronized (rows) {
      rows.put(id, "row");
    }
  }

  void lookUp(String name) {
    Integer id;
    synchronized (ids) {
      id = ids.get(name);
    }
    synchronized (rows) {
      if (id != null) assertNotNull(rows.get(id));
    }
  }

  void run(boolean fixed) throws Exception {
    Threads.Job writer = () -> {
      for (int id = 0; id < 12; id++) insert(id, fixed);
    };
    Threads.together(writer, () -> lookUp("user9"));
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
