package io.temperedot.internal.solver;

import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;

/** The same problems with the rows in shards. */
class ShardedAwkwardProblemsTest extends AwkwardProblemsTest {
  @Override
  Solution solve(Problem problem, Settings.Builder settings) {
    return InShards.solve(problem, settings);
  }
}
