package io.temperedot.internal.read;

import static io.temperedot.internal.read.Stock.row;
import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.LocalSpark;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.read.Stock.Form;
import io.temperedot.internal.read.column.NamedColumn;
import io.temperedot.internal.read.column.NamedColumn.Holder;
import io.temperedot.internal.read.column.NamedColumn.Use;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.strip.Pass;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class NamedColumnsTest extends WithStock {
  private static NamedColumn anywhere(String name) {
    return NamedColumn.of("--option", name, Use.NUMBER, Holder.values());
  }

  private Origin side(Form form) {
    return stock.table(
        form,
        "id string, x double, fee double, ward int",
        row("a", 1.0, 5.0, 7),
        row("b", 2.0, 6.0, 9));
  }

  @ParameterizedTest
  @EnumSource(names = {"CSV", "PARQUET"})
  void aNamedColumnIsNoCoordinateUnlessItIsAFeatureToo(Form form) {
    NamedColumn fee = anywhere("target.Fee");
    Given given =
        Given.itself(side(form)).named(fee, NamedColumn.onBothSides("--option", "ward", Use.KEY));
    try (SparkWorkers workers = new SparkWorkers(LocalSpark.session())) {
      Loaded loaded = ProblemReader.read(workers, given.inputs());
      assertThat(loaded.coordinates()).containsExactly("x");
      assertThat(loaded.named().get(fee).holder()).isEqualTo(Holder.TARGET);
      assertThat(loaded.targets().column("fee")).containsExactly(5, 6);
      loaded = ProblemReader.read(workers, given.columns(null, null, "fee", "ward").inputs());
      assertThat(loaded.sources().points()[1]).containsExactly(6, 9);
      assertThat(loaded.sources().labels("ward").text(1)).hasToString("9");
    }
  }

  @Test
  void aPairKeepsItsExtras() {
    Origin edges =
        stock.table(
            Form.CSV,
            "source string, target string, cost double, spend double",
            row("b", "y", 1.0, 10.0),
            row("a", "y", 1e32, 20.0),
            row("b", "x", 3.0, 30.0),
            row("a", "x", 4.0, 40.0));
    try (SparkWorkers workers = new SparkWorkers(LocalSpark.session())) {
      Loaded loaded =
          ProblemReader.read(
              workers, Given.cost(edges).named(anywhere("cost"), anywhere("spend")).inputs());
      List<Double> spent = new ArrayList<>();
      Pass.Reader<CostStrip, CostStrip> itself = strip -> strip;
      for (CostStrip strip :
          ((Costs.Stored) loaded.costs()).strips().reduce("", Pass.listing(itself))) {
        for (RowCursor row = strip.cursor(); row.next(); ) {
          for (int k = 0; k < row.length(); k++) {
            assertThat(row.extra(0, k)).isEqualTo(row.costs()[k]);
            spent.add(row.extra(loaded.named().get(anywhere("spend")).extra(), k));
          }
        }
      }
      assertThat(spent).containsExactly(40.0, 30.0, 10.0);
      assertThat(loaded.notes()).noneMatch(note -> note.contains("not used"));
    }
  }

  @Test
  void faultsSayWhatToGive() {
    Given given = Given.itself(side(Form.CSV));
    given.named(anywhere("fee")).isRefused("--option", "source.fee or target.fee");
    given.named(anywhere("toll")).isRefused("No table has a column 'toll'");
    given.named(anywhere("edge.fee")).isRefused("an edge list in --cost");
    Given.itself(
            stock.table(
                Form.CSV,
                "id string, x double, fee double",
                row("a", 1.0, 2.0),
                row("b", 1.0, null)))
        .named(anywhere("source.fee"))
        .isRefused("'b'", "'fee' is missing");
  }
}
