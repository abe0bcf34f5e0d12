package io.temperedot.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;

class ProgressDisplayTest {
  @Test
  void aTerminalGetsOneLineWithABarThatIsErasedAtTheEnd() {
    assertThat(shown(true))
        .contains("solve      [##########----------] iteration 1, error 9.0e-04")
        .doesNotContain("\n")
        .endsWith("\r\033[K");
  }

  @Test
  void aLogGetsFewPlainLines() {
    String log = shown(false);
    assertThat(log).contains("read\n", "iteration 1, error 9.0e-04\n").doesNotContain("\r", "\033");
    assertThat(log.lines().count()).isLessThan(10);
  }

  private static String shown(boolean terminal) {
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    PrintStream out = new PrintStream(OutputStream.nullOutputStream());
    try (ProgressDisplay display =
        new ProgressDisplay(new Streams(out, new PrintStream(err), terminal), 1e-6)) {
      display.update("read", 0, Double.NaN);
      for (int iteration = 1; iteration <= 1000; iteration++) {
        display.update(iteration % 2 == 1 ? "solve" : "candidates", iteration, 9e-4);
      }
    }
    return err.toString(StandardCharsets.UTF_8);
  }
}
