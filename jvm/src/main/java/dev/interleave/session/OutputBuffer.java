package dev.interleave.session;

import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * The start and the end of what a run printed. Its lock is held only while bytes are copied, with no call that the
 * scheduler could switch threads in.
 */
final class OutputBuffer {

  private final byte[] head;
  private final byte[] tail;
  private long size;

  OutputBuffer(int half) {
    head = new byte[half];
    tail = new byte[half];
  }

  synchronized void write(byte[] bytes, int offset, int length) {
    for (int done = 0; done < length; ) {
      boolean isHead = size < head.length;
      int at = (int) (size % head.length);
      int count = length - done < head.length - at ? length - done : head.length - at;
      System.arraycopy(bytes, offset + done, isHead ? head : tail, at, count);
      done += count;
      size += count;
    }
  }

  synchronized void clear() {
    size = 0;
  }

  /** Null if nothing was printed. */
  synchronized String text() {
    if (size == 0) return null;
    int half = head.length;
    byte[] kept = new byte[(int) Math.min(size, 2L * half)];
    System.arraycopy(head, 0, kept, 0, Math.min(kept.length, half));
    int oldest = size <= kept.length ? 0 : (int) (size % half);
    for (int i = half; i < kept.length; i++) kept[i] = tail[(oldest + i) % half];
    if (size <= kept.length) return new String(kept, UTF_8);
    String gap = "\n… " + (size - kept.length) + " bytes left out …\n";
    return new String(kept, 0, half, UTF_8) + gap + new String(kept, half, half, UTF_8);
  }
}
