package io.temperedot;

import static io.temperedot.Samples.frame;
import static io.temperedot.Samples.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Comparator;
import java.util.List;
import org.apache.spark.ml.functions;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.junit.jupiter.api.Test;

/** Every expected value is worked out from this plan: a sends 1 to 10 and 3 to 20; b 1 to 20. */
class TransferTest {
  private final Transfer transfer =
      Transfer.through(
          frame(
              "source string, target long, mass double, cost double",
              row("a", 10L, 1.0, 5.0),
              row("a", 20L, 3.0, 6.0),
              row("b", 20L, 1.0, 7.0)));

  private final Dataset<Row> sources =
      frame(
          "ID string, budget int, kind string, at array<float>",
          row("a", 100, "farm", new float[] {0, 4}),
          row("b", 20, "mill", new float[] {8, 0}));

  @Test
  void amountsAreSplitByMassAndKeepTheirTotal() {
    assertThat(sorted(transfer.amounts("Budget").toTargets(sources)))
        .containsExactly(RowFactory.create(10L, 1.0, 25.0), RowFactory.create(20L, 4.0, 95.0));
  }

  @Test
  void unnamedColumnsAreAveragedOrGetTheHeaviestClass() {
    Dataset<Row> arrived = transfer.toTargets(sources);
    assertThat(arrived.columns())
        .containsExactly("id", "mass", "budget", "kind", "kind_share", "at");
    Row second = sorted(arrived).get(1);
    assertThat(List.of(second.get(2), second.get(3), second.get(4), second.getList(5)))
        .containsExactly(80.0, "farm", 0.75, List.of(2.0, 3.0));
  }

  @Test
  void vectorsStayVectorsAndNumbersCanBeLabels() {
    Dataset<Row> vectors = sources.withColumn("at", functions.array_to_vector(sources.col("at")));
    assertThat(sorted(transfer.averages("at").labels("budget").toTargets(vectors)).get(1))
        .isEqualTo(RowFactory.create(20L, 4.0, Vectors.dense(2, 3), 100, 0.75));
  }

  @Test
  void theOtherWayMatchesIdsAsTextAndLeavesNullsOut() {
    Dataset<Row> targets =
        frame("shop string, sales double, price double", row("10", 7.0, 2.0), row("20", 8.0, null));
    assertThat(
            sorted(transfer.idColumn("shop").amounts("sales").averages("price").toSources(targets)))
        .containsExactly(
            RowFactory.create("a", 4.0, 13.0, 2.0), RowFactory.create("b", 1.0, 2.0, null));
  }

  @Test
  void rowsWithoutIdsAreNumberedAsTheSolveNumberedThem() {
    Dataset<Row> known = frame("x double, kind string", row(9.0, "far"), row(0.0, "near"));
    Dataset<Row> unknown = frame("x double", row(1.0), row(8.0));
    TemperedOt transport = TemperedOt.on(LocalSpark.session()).source(known).target(unknown);
    try (TransportResult result = transport.t(1).lambda(1).solve()) {
      assertThat(sorted(Transfer.through(result.plan()).labels("kind").toTargets(known)))
          .extracting(arrived -> arrived.getString(2))
          .containsExactly("near", "far");
    }
  }

  @Test
  void topTargetsAreRankedByMass() {
    assertThat(sorted(transfer.topTargets(1)))
        .containsExactly(
            RowFactory.create("a", 1, 20L, 3.0, 0.75, 6.0),
            RowFactory.create("b", 1, 20L, 1.0, 1.0, 7.0));
  }

  @Test
  void faultsAreNamedBeforeAnythingIsLost() {
    String schema = "id string, budget int";
    refuses(transfer, frame(schema, row("a", 1)), "has the source 'b'");
    refuses(transfer, frame(schema, row("a", 1), row("b", 1), row("b", 2)), "'b' more than once");
    refuses(
        transfer.amounts("budget"),
        frame(schema, row("a", 1), row("b", 1), row("c", 2)),
        "'c'",
        "would be lost");
    refuses(transfer.amounts("kind"), sources, "--amounts needs numbers", "'kind'");
    refuses(transfer.labels("colour"), sources, "no column 'colour'", "budget, kind");
    refuses(transfer.amounts("budget").averages("budget"), sources, "two columns called 'budget'");
    refuses(
        transfer,
        frame(
            "id string, at array<double>",
            row("a", new double[] {1}),
            row("b", new double[] {1, 2})),
        "'at' must have one length");
  }

  private static void refuses(Transfer transfer, Dataset<Row> table, String... words) {
    assertThatThrownBy(() -> transfer.toTargets(table))
        .hasMessageContainingAll(words)
        .isInstanceOfSatisfying(
            TransportException.class,
            failure -> assertThat(failure.summary().status()).isEqualTo("invalid_input"));
  }

  private static List<Row> sorted(Dataset<Row> rows) {
    return rows.collectAsList().stream()
        .sorted(Comparator.comparing(row -> row.get(0).toString()))
        .toList();
  }
}
