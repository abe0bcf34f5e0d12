package io.temperedot.internal.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RequestsTest {
  @Test
  void answersKeepTheOrderOfTheItems() throws IOException {
    List<Integer> items = IntStream.range(0, 100).boxed().toList();
    assertThat(Requests.map(items, item -> item)).isEqualTo(items);
  }

  /** The first request can end only after the second, so the two must run side by side. */
  @Test
  void theFailureOfTheEarliestItemIsThrownEvenIfItComesLast() {
    CompletableFuture<Boolean> secondFailed =
        new CompletableFuture<Boolean>().orTimeout(1, TimeUnit.MINUTES);
    Requests.Action<String> failing =
        item -> {
          if (item.equals("second")) {
            secondFailed.complete(true);
          }
          secondFailed.join();
          throw new IOException(item);
        };
    assertThatThrownBy(() -> Requests.forEach(List.of("first", "second"), failing))
        .isInstanceOf(IOException.class)
        .hasMessage("first");
  }
}
