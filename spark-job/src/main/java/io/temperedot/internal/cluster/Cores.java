package io.temperedot.internal.cluster;

import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;

/**
 * How many tasks a cluster runs at once, as far as its settings say. Spark's own default counts the
 * executors that are up, which would make the order of sums vary by run.
 */
final class Cores {
  private static final Pattern LOCAL_CLUSTER =
      Pattern.compile("local-cluster\\[\\s*(\\d+)\\s*,\\s*(\\d+)\\s*,.*");

  private Cores() {}

  /** Empty if the cluster's size is left open. */
  static OptionalInt stated(SparkContext context) {
    return context.isLocal()
        ? OptionalInt.of(context.defaultParallelism())
        : ofCluster(context.getConf());
  }

  static OptionalInt ofCluster(SparkConf settings) {
    int parallelism = settings.getInt("spark.default.parallelism", 0);
    int cores = parallelism > 0 ? parallelism : ofExecutors(settings);
    return cores > 0 ? OptionalInt.of(cores) : OptionalInt.empty();
  }

  private static int ofExecutors(SparkConf settings) {
    String master = settings.get("spark.master", "");
    Matcher local = LOCAL_CLUSTER.matcher(master);
    if (local.matches()) {
      return Integer.parseInt(local.group(1)) * Integer.parseInt(local.group(2));
    }
    if (settings.getBoolean("spark.dynamicAllocation.enabled", false)) {
      return 0;
    }
    return master.startsWith("spark://")
        ? settings.getInt("spark.cores.max", 0)
        : settings.getInt("spark.executor.instances", 0)
            * settings.getInt("spark.executor.cores", 1);
  }
}
