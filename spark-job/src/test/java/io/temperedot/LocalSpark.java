package io.temperedot;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkEnv;
import org.apache.spark.sql.SparkSession;

/**
 * The one Spark session that all tests in a JVM share. It runs in local mode or, with {@code
 * -Pexecutors}, on two executor JVMs under Kryo.
 */
public final class LocalSpark {
  private static final boolean ON_EXECUTORS = Boolean.getBoolean("tests.executors");

  private LocalSpark() {}

  public static SparkSession session() {
    SparkConf conf =
        new SparkConf()
            .setMaster(ON_EXECUTORS ? "local-cluster[2,1,1024]" : "local[2]")
            .set("spark.ui.enabled", "false")
            .set("spark.driver.host", "127.0.0.1")
            .set("spark.driver.bindAddress", "127.0.0.1")
            .set("spark.sql.shuffle.partitions", "2");
    if (ON_EXECUTORS && SparkEnv.get() == null) {
      startExecutors(conf.clone());
    }
    return SparkSession.builder().config(conf).getOrCreate();
  }

  /** The executors get the tests' class path, so their Spark home needs no jars. */
  private static void startExecutors(SparkConf conf) {
    Path home = Path.of("target", "spark-home").toAbsolutePath();
    try {
      Files.createDirectories(home.resolve("jars"));
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
    conf.setAppName("tests")
        .set("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
        .set("spark.executor.extraClassPath", System.getProperty("java.class.path"))
        .set("spark.executor.extraJavaOptions", "--add-modules=jdk.incubator.vector")
        .setExecutorEnv("SPARK_SCALA_VERSION", "2.12");
    // Only so can a worker be given its home without the environment. Later it would change Spark.
    System.setProperty("spark.testing", "true");
    System.setProperty("spark.test.home", home.toString());
    try {
      SparkContext.getOrCreate(conf);
    } finally {
      System.clearProperty("spark.testing");
      System.clearProperty("spark.test.home");
    }
  }
}
