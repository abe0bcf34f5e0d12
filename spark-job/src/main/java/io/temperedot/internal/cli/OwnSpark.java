package io.temperedot.internal.cli;

import io.temperedot.internal.cluster.SessionSettings;
import io.temperedot.internal.kernel.WarmUp;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.store.Connectors;
import java.net.URI;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** The Spark session of a process that runs one command. */
final class OwnSpark implements AutoCloseable {
  private static final Map<String, String> LOCAL_DEFAULTS =
      Map.of(
          "spark.ui.enabled", "false",
          "spark.driver.host", "127.0.0.1",
          "spark.driver.bindAddress", "127.0.0.1",
          "spark.sql.shuffle.partitions", "16",
          // Otherwise a task that runs out of memory ends the JVM before anything is reported.
          "spark.executor.killOnFatalError.depth", "0");

  private @Nullable SparkSession session;

  static boolean inClusterMode() {
    return System.getProperty("spark.submit.deployMode", "").equals("cluster")
        || System.getProperty("spark.kubernetes.submitInDriver") != null;
  }

  /** Starts Spark, while another thread compiles the solver's kernels. */
  SparkSession start(Invocation invocation) {
    if (invocation.usesKernels()) {
      Thread warmUp =
          new Thread(
              invocation.readsWholeRows() ? WarmUp::wholeRows : WarmUp::screening,
              "tempered-ot-warm-up");
      warmUp.setDaemon(true);
      warmUp.start();
    }
    if (!inClusterMode() && !hasLoggingOfItsOwn()) {
      // Spark 4 installs its own defaults at its first message, over any that were set before.
      new SparkConf(false).initializeLogIfNecessary(false, true);
      String quiet =
          Objects.requireNonNull(getClass().getResource("quiet-log4j2.properties")).toString();
      Configurator.reconfigure(URI.create(quiet));
    }
    if (invocation.verbose()) {
      Configurator.setRootLevel(Level.INFO);
    }
    SparkConf conf =
        new SparkConf()
            .set(SessionSettings.OWN_SESSION, "true")
            .setIfMissing("spark.master", "local[*]")
            // Otherwise all strips made from one input file go to the executor that read it.
            .setIfMissing("spark.shuffle.reduceLocality.enabled", "false")
            .setIfMissing("spark.ui.showConsoleProgress", "false");
    // Without --name, spark-submit names the application after its main class.
    if (conf.get("spark.app.name", Main.class.getName()).equals(Main.class.getName())) {
      conf.setAppName("Tempered OT " + invocation.command());
    }
    if (conf.get("spark.master").matches("local(\\[.*)?")) {
      LOCAL_DEFAULTS.forEach(conf::setIfMissing);
    }
    // Spark's shells use Hive's metastore where they can; an application must ask for it.
    if (namesTables(invocation.options()) && Connectors.hasHive()) {
      conf.setIfMissing("spark.sql.catalogImplementation", "hive");
    }
    session = SparkSession.builder().config(conf).getOrCreate();
    return session;
  }

  @Override
  public void close() {
    if (session != null) {
      LateRejections.hide();
      session.stop();
    }
  }

  private static boolean namesTables(Options options) {
    return options.has(Option.OUTPUT_TABLE)
        || options.values().values().stream()
            .anyMatch(value -> Origin.at(value) instanceof Origin.Catalog);
  }

  private static boolean hasLoggingOfItsOwn() {
    return Stream.of("log4j2.configurationFile", "log4j.configurationFile", "log4j.configuration")
            .anyMatch(property -> System.getProperty(property) != null)
        || Stream.of("log4j2.properties", "log4j2.xml")
            .anyMatch(file -> ClassLoader.getSystemResource(file) != null);
  }
}
