package io.temperedot.internal.read;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.input.Origin;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Damages CSV at random, from fixed seeds. The outcome is the right answer or a refusal. */
@Timeout(300)
class CsvMutationTest extends WithStock {
  private static final List<String> NO_NUMBERS =
      List.of(
          "", "n/a", "NaN", "#DIV/0!", "12 kg", "1.2.3", "0x10", "1d", "(5)", "5-", "--1", "1e");
  private static final byte[] HARMFUL = ",;\t\"\n\r .-e|#\0".getBytes(UTF_8);

  /** What a table of ids and two columns of numbers is read as. */
  enum Reader {
    POINTS("id,x,y", 100),
    LABELLED_MATRIX("id,x,y", 30),
    BARE_MATRIX("", 30),
    EDGES("source,target,cost", 30);

    private final String header;
    private final int trials;

    Reader(String header, int trials) {
      this.header = header;
      this.trials = trials;
    }

    String text(List<String[]> rows) {
      StringBuilder text = new StringBuilder(header.isEmpty() ? "" : header + "\n");
      for (String[] row : rows) {
        text.append(
            switch (this) {
              case BARE_MATRIX -> "%2$s,%3$s\n".formatted((Object[]) row);
              case EDGES -> "%1$s,x,%2$s\n%1$s,y,%3$s\n".formatted((Object[]) row);
              default -> "%s,%s,%s\n".formatted((Object[]) row);
            });
      }
      return text.toString();
    }

    double[][] numbers(Origin file) {
      return this == POINTS
          ? Given.points(file, file).read().points().sources()
          : Given.cost(file).read().costs();
    }
  }

  @ParameterizedTest
  @EnumSource
  void aTableSavedInAnyWayIsReadRightOrRefusedAsAmbiguous(Reader reader) {
    int right = 0;
    for (int seed = 0; seed < reader.trials; seed++) {
      Random random = random(seed);
      List<String[]> rows = rows(random);
      double[][] expected =
          rows.stream()
              .map(row -> new double[] {Double.parseDouble(row[1]), Double.parseDouble(row[2])})
              .toArray(double[][]::new);
      byte[] bytes = anyWay(random).bytes(reader.text(rows));
      try {
        assertThat(reader.numbers(stock.file(bytes))).as("seed %d", seed).isEqualTo(expected);
        right++;
      } catch (InvalidInput refusal) {
        assertThat(refusal).as("seed %d", seed).hasMessageContaining("--decimal");
      }
    }
    assertThat(right).isGreaterThan(reader.trials * 3 / 4);
  }

  @ParameterizedTest
  @EnumSource
  void aCellThatIsNoNumberIsAlwaysRefused(Reader reader) {
    for (int seed = 0; seed < reader.trials; seed++) {
      Random random = random(seed);
      List<String[]> rows = rows(random);
      rows.get(random.nextInt(rows.size()))[1 + random.nextInt(2)] =
          NO_NUMBERS.get(random.nextInt(NO_NUMBERS.size()));
      Origin file = stock.file(anyWay(random).bytes(reader.text(rows)));
      assertThatThrownBy(() -> reader.numbers(file), "seed %d", seed)
          .isInstanceOf(InvalidInput.class);
    }
  }

  /**
   * One changed byte can make other valid data, but it cannot change the rows that it is not in.
   */
  @ParameterizedTest
  @EnumSource
  void aDamagedByteNeverCrashesOrSpreads(Reader reader) {
    int refused = 0;
    for (int seed = 0; seed < reader.trials; seed++) {
      Random random = random(seed);
      List<String[]> rows = rows(random);
      Saved way = anyWay(random);
      byte[] bytes = way.bytes(reader.text(rows));
      bytes[random.nextInt(bytes.length)] =
          random.nextBoolean() ? HARMFUL[random.nextInt(HARMFUL.length)] : (byte) random.nextInt();
      try {
        List<Double> found =
            Arrays.stream(reader.numbers(stock.file(bytes)))
                .flatMapToDouble(Arrays::stream)
                .boxed()
                .toList();
        long harmed =
            rows.stream()
                .filter(
                    row ->
                        !found.containsAll(List.of(Double.valueOf(row[1]), Double.valueOf(row[2]))))
                .count();
        assertThat(harmed).as("seed %d: %s", seed, new String(bytes, UTF_8)).isLessThanOrEqualTo(1);
      } catch (InvalidInput refusal) {
        refused++;
      }
    }
    assertThat(refused).isBetween(1, reader.trials - 1);
  }

  @Test
  void noiseEndsInAnAnswerOrARefusal() {
    String[] pieces = {
      "id", "weight", "x", "1", "2.5", "1,234", ",", ",", ";", "\t", "\"", "\n", "\n", " ", "é",
      "sep="
    };
    int refused = 0;
    for (int seed = 0; seed < 300; seed++) {
      Random random = random(seed);
      Origin file =
          stock.csv(
              random
                  .ints(random.nextInt(25), 0, pieces.length)
                  .mapToObj(k -> pieces[k])
                  .collect(Collectors.joining()));
      try {
        Found found = (seed % 6 == 0 ? Given.cost(file) : Given.points(file, file)).read();
        assertThat(found.sources()).as("seed %d", seed).isNotEmpty().doesNotHaveDuplicates();
      } catch (InvalidInput refusal) {
        refused++;
      }
    }
    assertThat(refused).isBetween(1, 299);
  }

  /** Neighbouring seeds would give alike first draws. */
  private static Random random(int seed) {
    return new Random(new SplittableRandom(seed).nextLong());
  }

  private static Saved anyWay(Random random) {
    List<Saved> ways = new ArrayList<>(List.of(Saved.values()));
    ways.removeIf(way -> way.name().contains("THOUSANDS"));
    return ways.get(random.nextInt(ways.size()));
  }

  /** Ids in sorted order, and numbers with up to four decimals. */
  private static List<String[]> rows(Random random) {
    return IntStream.range(0, 3 + random.nextInt(5))
        .mapToObj(k -> new String[] {"Zürich" + k, number(random), number(random)})
        .toList();
  }

  private static String number(Random random) {
    return BigDecimal.valueOf(random.nextInt(100_000) - 9999, random.nextInt(5)).toPlainString();
  }
}
