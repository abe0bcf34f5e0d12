package io.temperedot.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.temperedot.LocalSpark;
import java.nio.file.Path;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The entry point inside a JVM that has a session. An exit would end the tests' own JVM. */
class ExistingSessionTest {
  @Test
  void theSessionOutlivesASuccessAndAFailureUnchanged(@TempDir Path folder) {
    SparkSession session = LocalSpark.session();
    String settings = session.conf().getAll().toString();

    solve("../examples/blocks", folder.resolve("good"));
    assertThat(folder.resolve("good/_SUCCESS")).exists();

    assertThatThrownBy(() -> solve("absent.csv", folder.resolve("bad")))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageStartingWith("invalid_input: ")
        .hasMessageContaining("absent.csv");
    assertThat(folder.resolve("bad/_FAILED.json")).exists();

    assertThat(session.sparkContext().isStopped()).isFalse();
    assertThat(session.conf().getAll()).hasToString(settings);
  }

  private static void solve(String costs, Path output) {
    Main.main(
        new String[] {"solve", "--cost", costs, "--lambda", "20", "--output", output.toString()});
  }
}
