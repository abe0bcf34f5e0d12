package io.temperedot.process;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Test;

/** The files that cannot read conf/jvm.options repeat it exactly. */
class JvmOptionsTest {
  private static final Path CONF = Path.of("../conf");

  @Test
  void everyPropertiesFileGivesPlainSparkSubmitTheScriptsOptions() throws IOException {
    List<Path> files;
    try (Stream<Path> all = Files.list(CONF)) {
      files = all.filter(file -> file.toString().endsWith(".conf")).toList();
    }
    assertThat(files).hasSizeGreaterThan(1);
    for (Path file : files) {
      Properties settings = new Properties();
      try (Reader reader = Files.newBufferedReader(file)) {
        settings.load(reader);
      }
      boolean local = settings.getProperty("spark.master").startsWith("local");
      for (String jvm : local ? List.of("driver") : List.of("driver", "executor")) {
        assertThat(tuning(settings.getProperty("spark." + jvm + ".extraJavaOptions", "")))
            .as("the %s in %s", jvm, file)
            .isEqualTo(listed("all", local ? "local" : "cluster"));
      }
    }
  }

  @Test
  void theTestsRunAsALocalDriverDoes() throws IOException {
    String pom = Files.readString(Path.of("../pom.xml"));
    assertThat(tuning(StringUtils.substringBetween(pom, "<test.jvm.options>", "</")))
        .isEqualTo(listed("all", "local", "collector"));
  }

  /** Without the heap's size and the access that Spark itself needs. */
  private static List<String> tuning(String options) {
    return Stream.of(StringUtils.split(options))
        .filter(option -> !option.startsWith("--add-opens") && !option.startsWith("-Xmx"))
        .toList();
  }

  private static List<String> listed(String... takers) throws IOException {
    return Files.readAllLines(CONF.resolve("jvm.options")).stream()
        .map(line -> line.split(" +"))
        .filter(words -> List.of(takers).contains(words[0]))
        .map(words -> words[1])
        .toList();
  }
}
