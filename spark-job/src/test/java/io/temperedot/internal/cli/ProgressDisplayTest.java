package io.temperedot.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.LocalSpark;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Future;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class ProgressDisplayTest {

  private final ProgressLine line =
      new ProgressLine(
          new Invocation(Command.SOLVE, "", Options.NONE.with(Option.OUTPUT, "out"), false, false));
  private double now;

  @Test
  void aTerminalGetsOneLineWithABarThatIsErasedAtTheEnd() {
    assertThat(shown(true, 5))
        .contains("4 s  step 2 of 3, solving [######------] error 9e-04, goal 1e-06")
        .doesNotContain("\n")
        .endsWith("\r\033[K");
  }

  @Test
  void aDetailIsShownWithAsMuchElseAsFits() {
    assertThat(line.apply(new ProgressDisplay.State(4, "solve", 7, 9e-4, "3sweep 1")))
        .endsWith("solving [######------] error 9e-04, goal 1e-06, 3sweep 1");
    assertThat(line.apply(new ProgressDisplay.State(4, "solve", 7, 9e-4, "within source")))
        .endsWith("solving: within source, error 9e-04");
    assertThat(line.apply(new ProgressDisplay.State(4, "simplex", 2, 0, "pivot 65,536")))
        .endsWith("simplex: pass 3, pivot 65,536");
    String detail = "between sets, level of 250,000 points, step 12, pivot 1,048,576";
    assertThat(line.apply(new ProgressDisplay.State(4, "simplex", 0, Double.NaN, detail)))
        .hasSize(79)
        .endsWith("step 12, pivot 1,048,576");
  }

  @Test
  void aShortRunLeavesNothingInALog() {
    assertThat(shown(false, 14)).isEmpty();
  }

  @Test
  void aLongRunLeavesFewPlainLines() {
    String log = shown(false, 3600);
    assertThat(log).startsWith("  15 s  step 2 of 3, solving").doesNotContain("\r", "\033");
    assertThat(log.lines()).hasSizeBetween(20, 60).allMatch(text -> text.length() < 80);
  }

  @Test
  @Timeout(300)
  void aPhaseWithoutIterationsCountsSparksTasks(@TempDir Path folder) throws Exception {
    File seen = folder.resolve("seen").toFile();
    line.watch(LocalSpark.session());
    Future<Void> job =
        JavaSparkContext.fromSparkContext(LocalSpark.session().sparkContext())
            .parallelize(List.of(0, 1, 2, 3), 4)
            .foreachAsync(
                task -> {
                  while (task == 3 && !seen.exists()) {
                    Thread.sleep(20);
                  }
                });
    ProgressDisplay.State writing = new ProgressDisplay.State(9, "write", 0, Double.NaN, "");
    try {
      while (!line.apply(writing).contains("3 of 4")) {
        Thread.sleep(20);
      }
      assertThat(line.apply(writing)).endsWith("step 3 of 3, writing [#########---] 3 of 4 tasks");
    } finally {
      Files.createFile(seen.toPath());
      job.get();
    }
  }

  private String shown(boolean terminal, int seconds) {
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Streams streams =
        new Streams(
            new PrintStream(OutputStream.nullOutputStream()), new PrintStream(err), terminal);
    try (ProgressDisplay display = new ProgressDisplay(streams, line, () -> now)) {
      for (int second = 0; second < seconds; second++) {
        now = second;
        display.update(second % 2 == 1 ? "solve" : "candidates", second, 9e-4);
        display.tick();
      }
    }
    return err.toString(StandardCharsets.UTF_8);
  }
}
