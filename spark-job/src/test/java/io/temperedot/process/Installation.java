package io.temperedot.process;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.spi.ToolProvider;
import org.apache.commons.io.FileUtils;

/** The distribution archive, unpacked outside the checkout in a path with spaces. */
public final class Installation {
  public static final Path CHECKOUT = Path.of("..").toAbsolutePath().normalize();
  public static final String VERSION = System.getProperty("project.version");
  public static final String OLDEST_SPARK = System.getProperty("spark.oldest");
  public static final String NEWEST_SPARK = System.getProperty("spark.newest");

  static final String VECTOR_MODULE = "--add-modules=jdk.incubator.vector";

  /** The one installation that all tests in a JVM share. */
  public static final Path HOME = unpack();

  public static final Path SCRIPT = HOME.resolve("submit-scripts/tempered-ot");

  /** For JVMs that live a few seconds, the optimising compiler is only a burden. */
  private static final Map<String, String> SHORT_LIVED =
      Map.of("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");

  private Installation() {}

  /** The Spark that the script resolves for a version: a folder of jars. */
  public static Path spark(String version) throws Exception {
    String resolve =
        "root=$0 cache=$XDG_CACHE_HOME/tempered-ot java=java; source \"$root/submit-scripts/lib/prepare.sh\";"
            + " use_resolved_spark $1; printf %s \"$SPARK_HOME\"";
    return Path.of(new Run(HOME, Map.of(), "bash", "-ec", resolve, HOME, version).exits(0).out());
  }

  /** Starts one of Spark's own classes from a resolved Spark. */
  public static Run sparkClass(Path folder, String version, Object... arguments) throws Exception {
    Path spark = spark(version);
    Map<String, Object> environment = new HashMap<>(SHORT_LIVED);
    environment.put("SPARK_HOME", spark);
    environment.put("SPARK_SCALA_VERSION", version.startsWith("3.") ? "2.12" : "2.13");
    environment.put("SPARK_LOCAL_IP", "127.0.0.1");
    environment.put("SPARK_LOCAL_HOSTNAME", "localhost");
    return new Run(
        folder,
        environment,
        "java",
        "@" + spark.resolve("jvm-options"),
        "-Xmx1g",
        "-cp",
        spark + "/jars/*",
        List.of(arguments));
  }

  /** Runs command lines in one application, through the real SparkSubmit and the packaged jar. */
  static Run submit(Path folder, String version, List<String> options, List<List<String>> commands)
      throws Exception {
    Path list = Files.createTempFile(folder, "commands", ".tsv");
    Files.write(list, commands.stream().map(words -> String.join("\t", words)).toList());
    Path tests = Path.of(list + ".jar");
    ToolProvider.findFirst("jar")
        .orElseThrow()
        .run(System.out, System.err, "cf", tests.toString(), "-C", "target/test-classes", "io");
    return sparkClass(
            folder,
            version,
            VECTOR_MODULE,
            "-Dlog4j2.configurationFile=" + HOME.resolve("conf/log4j2.properties"),
            "org.apache.spark.deploy.SparkSubmit",
            List.of("--properties-file", HOME.resolve("conf/laptop.conf")),
            List.of("--conf", "spark.sql.shuffle.partitions=2"),
            options,
            List.of("--jars", HOME.resolve("lib/tempered-ot.jar").toUri()),
            List.of("--class", "io.temperedot.internal.cli.CommandList", tests, list))
        .exits(0);
  }

  private static Path unpack() {
    try {
      Path folder = Files.createTempDirectory("my tools ").toRealPath();
      Runtime.getRuntime()
          .addShutdownHook(new Thread(() -> FileUtils.deleteQuietly(folder.toFile())));
      String name = "tempered-ot-" + VERSION;
      Path archive = CHECKOUT.resolve("spark-job/target/" + name + ".tar.gz");
      new Run(folder, Map.of(), "tar", "xzf", archive).exits(0);
      return folder.resolve(name);
    } catch (Exception failure) {
      throw new IllegalStateException(failure);
    }
  }
}
