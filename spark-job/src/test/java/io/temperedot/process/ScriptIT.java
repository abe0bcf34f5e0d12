package io.temperedot.process;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The script's decisions, in a mock checkout whose mvn and spark-submit only tell of the call. */
class ScriptIT {
  private static final String VECTOR = Installation.VECTOR_MODULE;

  private final Map<String, Object> environment = new HashMap<>();
  @TempDir Path temp;
  private Path checkout;
  private Path source;

  @BeforeEach
  void mockACheckout() throws IOException {
    checkout = temp.resolve("a checkout");
    for (String folder : List.of("submit-scripts", "conf")) {
      FileUtils.copyDirectory(
          Installation.CHECKOUT.resolve(folder).toFile(), checkout.resolve(folder).toFile());
    }
    for (String file :
        List.of("pom.xml", "common/pom.xml", "spark-job/pom.xml", "spark-job/src/main/B.java")) {
      write(checkout.resolve(file), "");
    }
    source = write(checkout.resolve("common/src/main/A.java"), "");
    write(
        temp.resolve("spark/bin/spark-submit"),
        "#!/bin/sh\nprintf '%s\\n' \"$@\"\nexit ${STATUS:-0}");
    write(
        temp.resolve("bin/mvn"),
        """
        #!/bin/sh
        printf '\\033[0mMaven ran\\n'
        mkdir -p "$TARGET"
        touch "$TARGET/tempered-ot.jar"
        [ -z "$BROKEN" ] && touch "$TARGET/tempered-ot-1.tar.gz"
        """);
    environment.put("TARGET", checkout.resolve("spark-job/target"));
    environment.put("SPARK_HOME", temp.resolve("spark"));
    environment.put("PATH", temp.resolve("bin") + ":" + System.getenv("PATH"));
  }

  @Test
  void itBuildsOnFirstUseAndAfterAChangeOrABrokenBuild() throws Exception {
    Run first = script("solve").exits(0);
    assertThat(first.err()).contains("building the jar").hasLineCount(1);
    assertThat(first.out()).doesNotContain("Maven ran");
    assertThat(script("solve").exits(0).err()).isEmpty();

    Files.setLastModifiedTime(source, FileTime.from(Instant.now()));
    environment.put("BROKEN", "yes");
    assertThat(script("solve").exits(1).err()).contains("\nMaven ran\n", "the build failed");
    environment.remove("BROKEN");
    assertThat(script("solve").exits(0).err()).contains("building the jar");
  }

  @Test
  void eachJvmGetsTheOptionsThatTheFileListsForIt() throws Exception {
    Files.writeString(
        checkout.resolve("conf/jvm.options"),
        "# all -Dno\nall -Da=*\n\nlocal -Dl\ncluster -Dc\ncollector -Dg\n");
    assertThat(script("--driver-java-options", "-Du", "solve").exits(0).out().lines())
        .anyMatch(line -> line.startsWith("-Da=* -Dl -Dg \"-Dlog4j2") && line.endsWith(" -Du"));
    assertThat(script("--master", "yarn", "solve").exits(0).out().lines())
        .contains("spark.executor.extraJavaOptions=-Da=* -Dc ")
        .anyMatch(line -> line.startsWith("-Da=* -Dc \"-Dlog4j2"));
  }

  /** The script cannot know their system, and a JVM on macOS does not know the option. */
  @Test
  void theJvmsOfAClusterAreNotAskedForHugePages() throws Exception {
    assertThat(script("--master", "spark://localhost:7077", "solve").exits(0).out())
        .contains("spark.executor.extraJavaOptions=" + VECTOR)
        .doesNotContain("HugePages");
  }

  @Test
  void theWarningAboutTheVectorModuleIsDroppedAndAllElseKeepsItsOrder() throws Exception {
    script("solve").exits(0);
    write(
        temp.resolve("spark/bin/spark-submit"),
        """
        #!/bin/sh
        echo before >&2
        echo "WARNING: Using incubator modules: jdk.incubator.vector" >&2
        echo result
        printf after >&2
        exit 4
        """);
    // A pipe ends only when the filter has.
    String apart = "{ bash \"$0\" solve 2>&1 >&3 | cat >&2; } 3>&1";
    Path script = checkout.resolve("submit-scripts/tempered-ot");
    Run run = new Run(temp, environment, "bash", "-o", "pipefail", "-c", apart, script).exits(4);
    assertThat(run.out()).isEqualTo("result\n");
    assertThat(run.err()).isEqualTo("before\nafter");
    run = new Run(temp, environment, "bash", "-c", "bash \"$0\" solve 2>&1 | cat", script);
    assertThat(run.exits(0).out()).isEqualTo("before\nresult\nafter");
  }

  @Test
  void whatStandsBeforeTheCommandIsSparksAndTheRestIsTheJobs() throws Exception {
    environment.put("STATUS", 3);
    Run run =
        script("--master=yarn", "--name", "solve", "-v", "solve", "--cost", "a *", "", "--name");
    assertThat(run.exits(3).out().lines())
        .startsWith("--master", "yarn", "--name", "solve", "-v")
        .doesNotContain("--driver-memory", "--properties-file")
        .endsWith(
            checkout.toRealPath() + "/spark-job/target/tempered-ot.jar",
            "solve",
            "--cost",
            "a *",
            "",
            "--name");
  }

  @Test
  void theVectorModuleJoinsTheUsersJavaOptionsWhereverTheyStand() throws Exception {
    String executors = "spark.executor.extraJavaOptions=" + VECTOR;
    write(
        temp.resolve("spark/conf/spark-defaults.conf"),
        "spark.master yarn\nspark.driver.extraJavaOptions = -Da=1 \\\n -Db=2\n"
            + "spark.executor.extraJavaOptions\t-Dc=3\r\n");
    assertThat(
            script("--deploy-mode", "cluster", "solve")
                .exits(0)
                .out()
                .replaceAll(" +", " ")
                .lines())
        .anyMatch(line -> line.startsWith(VECTOR) && line.endsWith(" -Da=1 -Db=2"))
        .anyMatch(line -> line.startsWith(executors) && line.endsWith(" -Dc=3"));

    Run overridden =
        script(
            "--conf",
            "spark.executor.extraJavaOptions=-Dd=4",
            "--driver-java-options",
            "-De='5 6'",
            "solve");
    assertThat(overridden.exits(0).out().lines())
        .anyMatch(line -> line.startsWith(executors) && line.endsWith(" -Dd=4"))
        .noneMatch(line -> line.contains("-Dc=3"))
        .anyMatch(line -> line.startsWith(VECTOR) && line.endsWith("-De='5 6'"));
  }

  @Test
  void aMasterCountsInEveryFileThatSparkReads() throws Exception {
    Path yarn = write(temp.resolve("yarn.conf"), "spark.master yarn");
    Path local = write(temp.resolve("local.conf"), "spark.master local[3]");
    Path other = write(temp.resolve("other.conf"), "spark.ui.enabled false");
    assertThat(
            script("--properties-file", local, "--extra-properties-file", yarn, "solve")
                .exits(0)
                .out())
        .doesNotContain("--master");
    assertThat(
            script("--extra-properties-file", yarn, "--extra-properties-file", local, "solve")
                .exits(0)
                .out())
        .contains("--master\nlocal[3]\n");

    write(temp.resolve("spark/conf/spark-defaults.conf"), "spark.master yarn");
    assertThat(script("--properties-file", other, "solve").exits(0).out())
        .contains("--master\nlocal[*]\n");
    assertThat(script("--properties-file", other, "--load-spark-defaults", "solve").exits(0).out())
        .doesNotContain("--master");
    assertThat(script("--load-spark-defaults", "--properties-file", local, "solve").exits(0).out())
        .contains("--master\nlocal[3]\n");
  }

  @Test
  void localModeGetsAHeapAndACollectorUnlessTheUserChose() throws Exception {
    List<String> defaults = script("solve").exits(0).out().lines().toList();
    String heap = defaults.get(defaults.indexOf("--driver-memory") + 1);
    var system = (OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
    assertThat(Long.parseLong(heap.replace("m", "")) << 20)
        .isBetween(512L << 20, system.getTotalMemorySize() * 2 / 3);
    assertThat(defaults).anyMatch(line -> line.contains("+UseParallelGC"));

    Run chosen =
        script(
            "--conf", "spark.driver.memory=3G", "--driver-java-options", "-XX:+UseG1GC", "solve");
    assertThat(chosen.exits(0).out())
        .contains("--driver-memory\n3072m\n")
        .doesNotContain("ParallelGC");
  }

  @ParameterizedTest
  @CsvSource({
    "--master, --master needs a value",
    "--driver-memory lots solve, a size such as 4g",
    "--driver-memory 64m solve, at least 512m",
    "--properties-file absent solve, is not a file",
    "--extra-properties-file absent solve, is not a file"
  })
  void aFaultyOptionIsInvalidInput(String arguments, String message) throws Exception {
    assertThat(script((Object[]) arguments.split(" ")).exits(2).err()).contains(message);
  }

  @Test
  void aMissingSparkIsExplained() throws Exception {
    environment.put("SPARK_HOME", temp.resolve("nowhere"));
    assertThat(script("solve").exits(2).err()).contains("Mend or unset it");
    environment.remove("SPARK_HOME");
    assertThat(script("--master", "yarn", "solve").exits(2).err()).contains("Set SPARK_HOME");
  }

  private Run script(Object... arguments) throws IOException {
    return new Run(
        temp,
        environment,
        "bash",
        checkout.resolve("submit-scripts/tempered-ot"),
        List.of(arguments));
  }

  private static Path write(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    Files.writeString(file, text).toFile().setExecutable(true);
    return file;
  }
}
