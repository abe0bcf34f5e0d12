package io.temperedot.internal.read.id;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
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
    TextList some = new TextList();
    List<Integer> numbers = new ArrayList<>();
    for (int k = 0; k < 300_000; k++) {
      String text =
          random
              .ints(random.nextInt(12), 0, pieces.length)
              .mapToObj(piece -> pieces[piece])
              .collect(Collectors.joining());
      expected.putIfAbsent(text, expected.size());
      some.add(UTF8String.fromString(text));
      numbers.add(expected.get(text));
      if (random.nextInt(100) == 0 || k == 299_999) {
        int[] wanted = numbers.stream().mapToInt(number -> number).toArray();
        int known = index.size();
        assertThat(index.numbersOf(some.packed()))
            .isEqualTo(
                Arrays.stream(wanted)
                    .map(number -> number < known ? number : IdIndex.ABSENT)
                    .toArray());
        assertThat(index.addAll(some.packed())).isEqualTo(wanted);
        some.clear();
        numbers.clear();
      }
    }
    PackedIds packed = index.packed();
    assertThat(IntStream.range(0, packed.size()).mapToObj(packed::get).toList())
        .isEqualTo(List.copyOf(expected.keySet()));
  }

  @Test
  void wholeNumbersAreWrittenAsJavaWritesThem() {
    long[] numbers = {0, 7, -7, 10, -10, 99, 1234567890123L, Long.MAX_VALUE, Long.MIN_VALUE};
    assertThat(new PackedIds.Longs(numbers).texts().unpacked())
        .isEqualTo(Arrays.stream(numbers).mapToObj(Long::toString).toArray());
  }
}
