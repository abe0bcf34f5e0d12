package io.temperedot.internal.run;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.report.Balance;
import io.temperedot.internal.write.ResultParts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.spark.api.java.JavaRDD;

/** The matchings of all groups as one study, whose sets are numbered through. */
record MatchedGroups(Matched whole, JavaRDD<ResultParts> small, List<ResultParts> large) {
  /** It takes one job. */
  static MatchedGroups of(SparkWorkers workers, GroupRun.Results results) {
    JavaRDD<Matched> byPartition =
        results
            .small()
            .mapPartitions(
                groups -> {
                  Matched sum = Matched.none();
                  while (groups.hasNext()) {
                    sum = sum.plus(groups.next().outcome().study());
                  }
                  return List.of(sum).iterator();
                });
    List<Matched> parts = new ArrayList<>(workers.collect("balance", byPartition));
    int partitions = parts.size();
    results.large().forEach(group -> parts.add(group.outcome().study()));
    long[] earlier = new long[parts.size()];
    Arrays.setAll(earlier, k -> k == 0 ? 0 : earlier[k - 1] + parts.get(k - 1).sets());
    Matched whole = parts.stream().reduce(Matched.none(), Matched::plus);
    Matched counts = new Matched(new Balance(), whole.points(), whole.sets(), whole.stars());
    JavaRDD<ResultParts> small =
        results
            .small()
            .mapPartitionsWithIndex(
                (partition, groups) -> {
                  AtomicLong next = new AtomicLong(earlier[partition]);
                  return IteratorUtils.transformedIterator(
                      groups,
                      group ->
                          counts.finish(
                              group.outcome().parts(),
                              next.getAndAdd(group.outcome().study().sets())));
                },
                false);
    List<ResultParts> large =
        IntStream.range(partitions, parts.size())
            .mapToObj(
                k ->
                    counts.finish(
                        results.large().get(k - partitions).outcome().parts(), earlier[k]))
            .toList();
    return new MatchedGroups(whole, small, large);
  }
}
