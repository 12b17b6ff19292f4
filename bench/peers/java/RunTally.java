import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;

/**
 * Counts the runs begun in a memory-mapped file, where the benchmark watches them and says when time is up. A field
 * would not do, since the peers reset memory between runs, and neither would a write to a file, which Lincheck forbids.
 */
public final class RunTally {

  private static final int COUNT = 0;
  private static final int TIME_IS_UP = Integer.BYTES;
  private static ByteBuffer shared;

  private RunTally() {}

  public static void open() {
    try (RandomAccessFile file = new RandomAccessFile(System.getProperty("bench.tally"), "rw")) {
      shared = file.getChannel().map(FileChannel.MapMode.READ_WRITE, 0, 2 * Integer.BYTES);
    } catch (IOException cause) {
      throw new UncheckedIOException(cause);
    }
  }

  /** Returns the count. A failing run is the one way to end the search that all peers have. */
  public static int add() {
    if (shared.getInt(TIME_IS_UP) != 0) throw new IllegalStateException("Time is up");
    shared.putInt(COUNT, shared.getInt(COUNT) + 1);
    return shared.getInt(COUNT);
  }
}
