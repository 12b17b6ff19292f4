package dev.interleave.protocol;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.grack.nanojson.JsonParser;
import com.grack.nanojson.JsonParserException;
import com.grack.nanojson.JsonWriter;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecordsTest {

  public record Sample(int small, long large, boolean flag, String text, List<Sample> more) {}

  private static Sample parse(String json) throws JsonParserException {
    return Records.fromJson(JsonParser.object().from(json), Sample.class);
  }

  @Test
  void anyRecordSurvivesTheRoundTrip() throws JsonParserException {
    Random random = new Random(1);
    for (int i = 0; i < 500; i++) {
      StringBuilder text = new StringBuilder("\"\\\n😀");
      random.ints(8, 0, 0xD800).forEach(text::appendCodePoint);
      Sample inner = new Sample(i % 2 == 0 ? Integer.MIN_VALUE : Integer.MAX_VALUE, 0, false, null, List.of());
      Sample sample = new Sample(random.nextInt(), random.nextLong() >> 11, true, text.toString(), List.of(inner));
      assertEquals(sample, parse(JsonWriter.string(Records.toJson(sample))));
    }
  }

  @Test
  void whatIsLeftOutIsEmpty() throws JsonParserException {
    assertEquals(new Sample(0, 0, false, null, List.of()), parse("{}"));
  }

  @ParameterizedTest
  @ValueSource(
    strings = { "{\"small\":2147483648}", "{\"large\":1.5}", "{\"text\":1}", "{\"more\":[null]}", "{\"more\":{}}" }
  )
  void aValueOfTheWrongTypeIsRefused(String json) {
    assertThrows(IllegalArgumentException.class, () -> parse(json));
  }
}
