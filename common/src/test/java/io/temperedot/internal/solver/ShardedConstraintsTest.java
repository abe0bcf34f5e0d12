package io.temperedot.internal.solver;

import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;

/** The same problems with the rows in shards, wherever the settings allow that. */
class ShardedConstraintsTest extends ConstraintsTest {
  @Override
  int stride() {
    return Integer.getInteger("sharded.stride", 3);
  }

  @Override
  Solution solve(Problem problem, Settings.Builder settings) {
    return settings.build().allowsShards()
        ? InShards.solve(problem, settings)
        : super.solve(problem, settings);
  }
}
