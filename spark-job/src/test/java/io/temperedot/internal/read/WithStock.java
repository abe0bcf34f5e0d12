package io.temperedot.internal.read;

import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** For tests that make tables: each gets a {@link Stock} in a folder of its own. */
abstract class WithStock {
  Stock stock;

  @BeforeEach
  void stockUp(@TempDir Path folder) {
    stock = new Stock(folder);
  }
}
