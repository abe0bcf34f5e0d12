package io.temperedot.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.temperedot.LocalSpark;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.SparkSession;

/** What a command line printed, and its exit code. */
public record Ran(int exit, String out, String err) {
  /** Runs words apart by spaces, with each {@code ?} standing for the next value. */
  public static Ran cli(String line, Object... values) {
    return on(invocation -> LocalSpark.session(), line, values);
  }

  static Ran on(Function<Invocation, SparkSession> spark, String line, Object... values) {
    Iterator<Object> next = List.of(values).iterator();
    String[] arguments =
        Arrays.stream(line.split(" "))
            .filter(word -> !word.isEmpty())
            .map(word -> word.equals("?") ? next.next().toString() : word)
            .toArray(String[]::new);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Streams streams =
        new Streams(new PrintStream(out, true, UTF_8), new PrintStream(err, true, UTF_8), false);
    int exit = new Cli(spark, streams).run(arguments).status().exitCode();
    return new Ran(exit, out.toString(UTF_8), err.toString(UTF_8));
  }

  /** Standard output, which must be one JSON value and nothing else. */
  JsonNode json() {
    try {
      return new ObjectMapper()
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .readTree(out);
    } catch (JsonProcessingException malformed) {
      throw new AssertionError(out, malformed);
    }
  }
}
