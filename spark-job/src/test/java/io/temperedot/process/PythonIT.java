package io.temperedot.process;

import static io.temperedot.process.Installation.CHECKOUT;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;

/** The Python package's own tests, on a wheel that holds the packaged jar. */
class PythonIT {
  @Test
  void thePythonTestsPass() throws Exception {
    Run tests = new Run(CHECKOUT, Map.of(), CHECKOUT.resolve("python/run-tests"), "--quiet");
    String verdict = tests.exits(0).out().strip().lines().reduce("", (earlier, last) -> last);
    System.out.println("Python: " + verdict);
    assertThat(verdict).containsPattern("\\d+ passed");
  }
}
