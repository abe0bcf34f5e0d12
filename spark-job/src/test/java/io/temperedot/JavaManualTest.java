package io.temperedot;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.tools.ToolProvider;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles and runs the snippets of docs/java-api.md, one after another. */
class JavaManualTest {
  private static final Pattern SNIPPET = Pattern.compile("(?s)```java\n(.*?)```");
  private static final List<String> PACKAGES =
      List.of(
          "io.temperedot",
          "io.temperedot.ml",
          "java.util",
          "org.apache.spark.api.java",
          "org.apache.spark.ml",
          "org.apache.spark.ml.feature",
          "org.apache.spark.mllib.linalg.distributed",
          "org.apache.spark.sql");

  @TempDir Path folder;

  @Test
  void everySnippetRunsAndTheSettingsAreLeftAsTheyWere() throws Exception {
    String snippets =
        SNIPPET
            .matcher(Files.readString(Path.of("../docs/java-api.md")))
            .results()
            .map(snippet -> snippet.group(1))
            .collect(Collectors.joining())
            .replace("\"examples/", "\"../examples/")
            .replace("\"out/", "\"" + folder + "/");
    String imports =
        PACKAGES.stream().map(name -> "import " + name + ".*;").collect(Collectors.joining());
    Path source =
        Files.writeString(
            folder.resolve("Manual.java"),
            "%s public class Manual { public static void run(SparkSession spark) throws Exception {%n%s}}"
                .formatted(imports, snippets));
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(null, null, null, "-proc:none", "-encoding", "UTF-8", source.toString());
    assertThat(status).isZero();

    SparkSession spark = LocalSpark.session();
    Object settings = spark.conf().getAll();
    try (URLClassLoader loader =
        new URLClassLoader(new URL[] {folder.toUri().toURL()}, getClass().getClassLoader())) {
      loader.loadClass("Manual").getMethod("run", SparkSession.class).invoke(null, spark);
    }

    assertThat(spark.conf().getAll()).isEqualTo(settings);
    assertThat(folder.resolve("api/_SUCCESS")).exists();
    assertThat(folder.resolve("model/stages")).isDirectory();
  }
}
