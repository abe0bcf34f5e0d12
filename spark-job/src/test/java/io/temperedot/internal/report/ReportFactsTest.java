package io.temperedot.internal.report;

import static io.temperedot.Samples.file;
import static io.temperedot.Samples.parquet;
import static io.temperedot.internal.cli.Ran.cli;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.cli.Ran;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the page says of a real run, against answers that are worked out here. */
class ReportFactsTest {
  private static final int[][] COSTS = {{1, 4, 9}, {3, 2, 14}};
  private static final int SUPPLY = 5;

  @TempDir Path folder;

  /** Two sources of 5 units each, and three targets. No case is degenerate, so the bound is met. */
  @ParameterizedTest
  @CsvSource({
    "'', 1 2 7, 10, 0",
    "--target-capacity, 1 2 9, 10, 0",
    "--target-capacity --maximize, 9 2 1, 10, 0",
    "--unmatched fewest, 1 2 6, 9, 0",
    "--unmatched 20, 1 2 6, -1, 20",
    "--mass 4, 1 2 6, 4, 0"
  })
  void theSavingIsWhatOneMoreUnitOfRoomSaves(String flags, String rooms, int moved, int price)
      throws IOException {
    int[] room = Arrays.stream(rooms.split(" ")).mapToInt(Integer::parseInt).toArray();
    Path output = folder.resolve("out");
    Ran ran =
        cli(
            "solve --solver simplex --cost ? --source ? --target ? --output ? " + flags,
            file(folder, "costs.csv", "id,x,y,z\na,1,4,9\nb,3,2,14\n"),
            file(folder, "sources.csv", "id,weight\na,5\nb,5\n"),
            file(
                folder,
                "targets.csv",
                "id,weight\nx,%s\ny,%s\nz,%s\n".formatted((Object[]) rooms.split(" "))),
            output);
    assertThat(ran.exit()).as(ran.err()).isZero();
    int sign = flags.contains("--maximize") ? -1 : 1;
    double[] expected = new double[room.length];
    for (int j = 0; j < room.length; j++) {
      int[] more = room.clone();
      more[j]++;
      expected[j] = cheapest(room, moved, price, sign) - cheapest(more, moved, price, sign);
    }
    assertThat(StatUtils.max(expected)).isPositive();
    assertThat(Page.column(Page.plan(output).at("/targets/columns/saving")))
        .containsExactly(expected, within(1e-9));
  }

  /** Tries every plan of whole units that moves so many, or any number if that is negative. */
  private static int cheapest(int[] room, int moved, int price, int sign) {
    int best = Integer.MAX_VALUE;
    for (int code = 0; code < Math.pow(SUPPLY + 1, 6); code++) {
      int[] sent = new int[2];
      int[] received = new int[3];
      int cost = 0;
      for (int pair = 0, rest = code; pair < 6; pair++, rest /= SUPPLY + 1) {
        int units = rest % (SUPPLY + 1);
        sent[pair / 3] += units;
        received[pair % 3] += units;
        cost += sign * units * COSTS[pair / 3][pair % 3];
      }
      int all = sent[0] + sent[1];
      if (Math.max(sent[0], sent[1]) <= SUPPLY
          && IntStream.range(0, 3).allMatch(j -> received[j] <= room[j])
          && (moved < 0 || all == moved)) {
        best = Math.min(best, cost + price * (2 * SUPPLY - all));
      }
    }
    return best;
  }

  @Test
  void theBalanceIsOfTheCoordinatesAsGivenAndByTheirNames() throws IOException {
    String trial = "../examples/matching/trial.csv";
    cli(
        "match --source ? --source-where arm='treated' --target ? --target-where arm='control'"
            + " --metric mahalanobis --max-cost 0.8 --unmatched fewest --output ?",
        trial,
        trial,
        folder);
    List<String> matched =
        parquet(folder.resolve("plan")).collectAsList().stream()
            .flatMap(pair -> List.of(pair.getString(0), pair.getString(1)).stream())
            .toList();
    List<String[]> rows =
        Files.readAllLines(Path.of(trial)).stream().map(line -> line.split(",")).toList();
    JsonNode balance =
        Page.data(Files.readString(folder.resolve("report.html"))).at("/balance/rows");
    assertThat(balance).hasSize(2);
    for (JsonNode shown : balance) {
      int column = List.of(rows.get(0)).indexOf(shown.path("column").asText());
      double[] treated = values(rows, column, "treated", id -> true);
      double[] controls = values(rows, column, "control", id -> true);
      double spread = Math.sqrt(StatUtils.variance(treated));
      double after =
          StatUtils.meanDifference(
              values(rows, column, "treated", matched::contains),
              values(rows, column, "control", matched::contains));
      assertThat(shown.path("smd_before").asDouble())
          .isCloseTo((StatUtils.mean(treated) - StatUtils.mean(controls)) / spread, within(1e-12));
      assertThat(shown.path("smd_after").asDouble()).isCloseTo(after / spread, within(1e-12));
    }
  }

  private static double[] values(
      List<String[]> rows, int column, String arm, Predicate<String> ids) {
    return rows.stream()
        .filter(row -> row[1].equals(arm) && ids.test(row[0]))
        .mapToDouble(row -> Double.parseDouble(row[column]))
        .toArray();
  }
}
