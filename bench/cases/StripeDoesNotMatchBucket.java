import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.concurrent.atomic.AtomicReferenceArray;
import org.junit.jupiter.api.Test;

/**
 * A striped table picks the lock by key and not by bucket. Of 40 insertions, only two share a bucket across stripes.
 */
class StripeDoesNotMatchBucket {

  record Entry(int key, Entry next) {}

  final Object[] stripes = { new Object(), new Object(), new Object() };
  final AtomicReferenceArray<Entry> buckets = new AtomicReferenceArray<>(64);

  void insertAll(int firstKey, boolean fixed) {
    for (int key = firstKey; key < firstKey + 20; key++) {
      int bucket = key % 64;
      synchronized (stripes[(fixed ? bucket : key) % 3]) {
        buckets.set(bucket, new Entry(key, buckets.get(bucket)));
      }
    }
  }

  void run(boolean fixed) throws Exception {
    Threads.together(() -> insertAll(0, fixed), () -> insertAll(83, fixed));
    int size = 0;
    for (int bucket = 0; bucket < 64; bucket++) {
      for (Entry entry = buckets.get(bucket); entry != null; entry = entry.next()) size++;
    }
    assertEquals(40, size);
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
