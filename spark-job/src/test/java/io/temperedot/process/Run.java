package io.temperedot.process;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A child process that sees nothing of the developer's Spark. Closing it ends all it started. */
public final class Run implements AutoCloseable {
  /** Stands in for the user's cache folder, so that tests share the Sparks that they resolve. */
  private static final Path CACHES = Path.of("target", "test caches").toAbsolutePath();

  /** Only there to end a hang: no test depends on speed. */
  private static final long PATIENCE_MINUTES = 10;

  private final Process process;
  private final Path out;
  private final Path err;

  /** Starts a command. A word may be a list of words. */
  public Run(Path folder, Map<String, ?> environment, Object... command) throws IOException {
    Path logs = Files.createDirectories(Path.of("target", "process-logs"));
    out = Files.createTempFile(logs, "", ".out");
    err = Path.of(out + ".err");
    ProcessBuilder builder = new ProcessBuilder(words(command)).directory(folder.toFile());
    builder
        .environment()
        .keySet()
        .removeIf(name -> name.matches("(SPARK|HADOOP|YARN|TEMPERED_OT)_.*|MASTER"));
    builder.environment().put("XDG_CACHE_HOME", CACHES.toString());
    builder.environment().put("TEMPERED_OT_CLASS_ARCHIVE", "off");
    environment.forEach((name, value) -> builder.environment().put(name, value.toString()));
    process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    process.getOutputStream().close();
  }

  /** The words of a command, with lists flattened. */
  public static List<String> words(Object... command) {
    return Arrays.stream(command)
        .flatMap(
            word ->
                word instanceof Collection<?> many
                    ? words(many.toArray()).stream()
                    : Stream.of(word.toString()))
        .toList();
  }

  /** Waits for the end, and checks the exit status. */
  public Run exits(int status) throws Exception {
    assertThat(finish()).as("exit status after:%n%s%n%s", out(), err()).isEqualTo(status);
    return this;
  }

  /** Waits for the end, and gives the exit status. */
  public int finish() throws Exception {
    try (Run self = this) {
      boolean ended = process.waitFor(PATIENCE_MINUTES, TimeUnit.MINUTES);
      assertThat(ended).as("ended after:%n%s", self.err()).isTrue();
      return process.exitValue();
    }
  }

  /** Waits, while the process lives, for something that it is to bring about. */
  public void await(Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(PATIENCE_MINUTES);
    while (!condition.call()) {
      if (!process.isAlive() || System.nanoTime() > deadline) {
        throw new AssertionError("Waited in vain after:\n" + out() + err());
      }
      Thread.sleep(20);
    }
  }

  public long pid() {
    return process.pid();
  }

  public String out() throws IOException {
    return Files.readString(out);
  }

  public String err() throws IOException {
    return Files.readString(err);
  }

  @Override
  public void close() {
    List<ProcessHandle> descendants = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    descendants.forEach(ProcessHandle::destroyForcibly);
  }
}
