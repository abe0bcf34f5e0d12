package io.temperedot.internal.read.id;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.unsafe.types.UTF8String;
import org.junit.jupiter.api.Test;

class TextIndexTest {
  /** Short and long texts, with zero bytes, and so many that some hashes are equal. */
  @Test
  void itNumbersTextsAsAMapDoes() {
    String[] pieces = {"", "\0", "Aa", "BB", "é", "1234567"};
    Random random = new Random(1);
    TextIndex index = new TextIndex();
    Map<String, Integer> expected = new LinkedHashMap<>();
    for (int k = 0; k < 300_000; k++) {
      String text =
          random
              .ints(random.nextInt(12), 0, pieces.length)
              .mapToObj(piece -> pieces[piece])
              .collect(Collectors.joining());
      expected.putIfAbsent(text, expected.size());
      assertThat(index.add(UTF8String.fromString(text))).isEqualTo(expected.get(text));
    }
    PackedIds packed = index.packed();
    assertThat(IntStream.range(0, packed.size()).mapToObj(packed::get).toList())
        .isEqualTo(List.copyOf(expected.keySet()));
  }
}
