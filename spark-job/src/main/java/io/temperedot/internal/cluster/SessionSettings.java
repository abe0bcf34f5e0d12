package io.temperedot.internal.cluster;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RuntimeConfig;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;

/** The settings of a caller's Spark session. */
public final class SessionSettings {
  /**
   * Set on a context whose session is the command line's own, and so has no settings of its own.
   */
  public static final String OWN_SESSION = "spark.temperedot.ownSession";

  private SessionSettings() {}

  /** Hadoop's settings as Spark's own readers see them: the context's, and then the session's. */
  public static Configuration hadoop(SparkSession session) {
    // Asking the session starts Spark SQL, which a run on blocks does not need.
    return session.sparkContext().conf().getBoolean(OWN_SESSION, false)
        ? session.sparkContext().hadoopConfiguration()
        : session.sessionState().newHadoopConf();
  }

  /**
   * Spark's own rows of a DataFrame, whose numbers and arrays are not boxed. A scan takes some
   * settings only from the session, while its RDD is built.
   */
  public static JavaRDD<InternalRow> rowsUnder(Map<String, String> settings, Dataset<Row> frame) {
    return under(frame.sparkSession(), settings, () -> frame.queryExecution().toRdd().toJavaRDD());
  }

  /** Does some work under other settings, and puts the session's own back. */
  public static <T> T under(SparkSession session, Map<String, String> settings, Supplier<T> work) {
    if (settings.isEmpty()) {
      return work.get();
    }
    RuntimeConfig live = session.conf();
    synchronized (live) {
      Map<String, Optional<String>> earlier = new HashMap<>();
      settings.keySet().forEach(key -> earlier.put(key, Optional.ofNullable(live.get(key, null))));
      try {
        settings.forEach(live::set);
        return work.get();
      } finally {
        earlier.forEach(
            (key, value) ->
                value.ifPresentOrElse(text -> live.set(key, text), () -> live.unset(key)));
      }
    }
  }

  /** The setting that has Spark's Parquet reader hold at most so many rows at a time. */
  public static Map<String, String> parquetBatch(SparkSession session, long rows) {
    String key = "spark.sql.parquet.columnarReaderBatchSize";
    return rows < Long.parseLong(session.conf().get(key))
        ? Map.of(key, Long.toString(Math.max(1, rows)))
        : Map.of();
  }
}
