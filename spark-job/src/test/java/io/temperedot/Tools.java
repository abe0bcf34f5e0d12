package io.temperedot;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** Programs that some tests need. Without one such a test is skipped, except under CI. */
public final class Tools {
  private Tools() {}

  /** The first of these programs that is on the PATH. */
  public static Path onPath(String... names) {
    Optional<Path> found =
        Stream.of(names)
            .flatMap(
                name ->
                    Stream.of(System.getenv("PATH").split(File.pathSeparator))
                        .map(folder -> Path.of(folder, name)))
            .filter(Files::isExecutable)
            .findFirst();
    require(found.isPresent(), names[0] + " on the PATH");
    return found.orElseThrow();
  }

  /** Ends the test unless what it needs is there. */
  public static void require(boolean present, String what) {
    if (!present && System.getenv("CI") != null) {
      throw new AssertionError("This test needs " + what + ".");
    }
    assumeTrue(present, "This test needs " + what + ".");
  }
}
