package io.temperedot.internal.cluster;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RuntimeConfig;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.internal.SQLConf;
import scala.Tuple2;

/** The settings of a caller's Spark session. */
public final class SessionSettings {
  /**
   * Set on a context whose session is the command line's own, and so has no settings of its own.
   */
  public static final String OWN_SESSION = "spark.temperedot.ownSession";

  private SessionSettings() {}

  /** Hadoop's settings as Spark's own readers see them: the context's, and then the session's. */
  public static Configuration hadoop(SparkSession session) {
    return isOwn(session)
        ? session.sparkContext().hadoopConfiguration()
        : session.sessionState().newHadoopConf();
  }

  /** The settings of Spark SQL. They are not to be changed. */
  public static SQLConf sql(SparkSession session) {
    if (!isOwn(session)) {
      return session.sessionState().conf();
    }
    SQLConf settings = new SQLConf();
    for (Tuple2<String, String> given : session.sparkContext().conf().getAll()) {
      settings.setConfString(given._1(), given._2());
    }
    return settings;
  }

  /** Asking a session for its settings starts Spark SQL, which many runs do not need. */
  private static boolean isOwn(SparkSession session) {
    return session.sparkContext().conf().getBoolean(OWN_SESSION, false);
  }

  /** The settings that Spark's Parquet reader expects to find among Hadoop's. */
  public static Map<String, String> ofParquet(SparkSession session) {
    return Stream.of(
            "spark.sql.parquet.binaryAsString",
            "spark.sql.parquet.int96AsTimestamp",
            "spark.sql.parquet.inferTimestampNTZ.enabled",
            "spark.sql.legacy.parquet.nanosAsLong")
        .collect(Collectors.toMap(key -> key, sql(session)::getConfString));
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
