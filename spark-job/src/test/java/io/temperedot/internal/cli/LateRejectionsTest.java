package io.temperedot.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Test;

class LateRejectionsTest {
  @Test
  void onlyTheTraceOfARejectionIsLeftOut() {
    Exception other = new IllegalStateException("worth reading");
    ByteArrayOutputStream expected = new ByteArrayOutputStream();
    other.printStackTrace(new PrintStream(expected, true, UTF_8));

    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    PrintStream stream = LateRejections.without(new PrintStream(printed, true, UTF_8));
    new RejectedExecutionException("before").printStackTrace(stream);
    other.printStackTrace(stream);
    new RejectedExecutionException("after").printStackTrace(stream);

    assertThat(printed.toString(UTF_8)).isEqualTo(expected.toString(UTF_8));
  }
}
