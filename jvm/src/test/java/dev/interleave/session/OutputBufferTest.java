package dev.interleave.session;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import java.io.PrintStream;
import java.util.Random;
import org.junit.jupiter.api.Test;

class OutputBufferTest {

  @Test
  void keepsTheStartAndTheEndHoweverTheWritesAreCut() {
    Random random = new Random(1);
    OutputBuffer buffer = new OutputBuffer(10);
    PrintStream out = new CapturingStream(buffer);
    for (int round = 0; round < 500; round++) {
      buffer.clear();
      StringBuilder all = new StringBuilder();
      for (int writes = 1 + random.nextInt(4); writes > 0; writes--) {
        int start = all.length();
        random.ints(1 + random.nextInt(25), 'a', 'z').forEach(all::appendCodePoint);
        out.print(all.substring(start));
      }
      int cut = all.length() - 20;
      if (cut > 0) all.replace(10, 10 + cut, "\n… " + cut + " bytes left out …\n");
      assertEquals(all.toString(), buffer.text());
    }
  }

  @Test
  void everyWayToPrintArrivesEvenAfterClose() {
    OutputBuffer buffer = new OutputBuffer(100);
    PrintStream out = new CapturingStream(buffer);
    assertNull(buffer.text());
    out.close();
    out
      .printf("%d", 1)
      .append('é')
      .append("x")
      .print(new char[] { 'y' });
    out.writeBytes(new byte[] { 'z' });
    out.println((Object) null);
    assertEquals("1éxyznull" + System.lineSeparator(), buffer.text());
  }
}
