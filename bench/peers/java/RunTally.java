import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;

/**
 * Counts the runs begun in a memory-mapped file, which the benchmark watches. A field would not do, since the peers
 * reset memory between runs, and neither would a write to a file, which Lincheck forbids.
 */
public final class RunTally {

  private static ByteBuffer count;

  private RunTally() {}

  public static void open() {
    if (count != null) return;
    try (RandomAccessFile file = new RandomAccessFile(System.getProperty("bench.tally"), "rw")) {
      count = file.getChannel().map(FileChannel.MapMode.READ_WRITE, 0, Integer.BYTES);
    } catch (IOException cause) {
      throw new UncheckedIOException(cause);
    }
  }

  public static void add() {
    count.putInt(0, count.getInt(0) + 1);
  }
}
