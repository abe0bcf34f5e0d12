package io.temperedot.internal.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.option.Posed;
import io.temperedot.internal.option.Terms;
import io.temperedot.internal.plan.Links;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.column.NamedColumns;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.side.SidePoints;
import io.temperedot.internal.read.table.Remarks;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.SerializationUtils;
import org.junit.jupiter.api.Test;

class GroupPlansTest {
  /**
   * Spark keeps a small group's outcome as an object until memory runs short, and then as bytes.
   */
  @Test
  void theOutcomeOfATaskCanGoToDisk() {
    SidePoints side = SidePoints.of("table", new Ids.Positions(2));
    Costs costs =
        new Costs.Points(new double[][] {{0}, {5}}, new double[][] {{4}, {1}}, Metric.EUCLIDEAN);
    Loaded loaded =
        new Loaded(
            side, side, costs, Optional.empty(), List.of(), NamedColumns.NONE, new Remarks());
    Posed posed = Posed.of(loaded, Terms.of(Options.NONE, true), new Remarks());
    Settings simplex = Settings.builder().solver(Settings.Solver.SIMPLEX).build();
    GroupPlans job =
        new GroupPlans(simplex, true, (group, site, figures) -> Answer.of(group, simplex, site));
    GroupOutcome outcome;
    try (Site site = Site.inTask()) {
      outcome = SerializationUtils.roundtrip(job.run(new GroupKey(List.of("north")), posed, site));
    }
    List<Links> links =
        outcome.parts().links().collect("links", part -> part.strip().links().next());
    assertThat(links)
        .singleElement()
        .satisfies(pairs -> assertThat(pairs.costs()).containsExactly(1, 1));
    assertThat(outcome.figure("total_cost")).isEqualTo(2);
  }
}
