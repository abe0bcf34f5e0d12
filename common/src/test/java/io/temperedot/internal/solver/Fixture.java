package io.temperedot.internal.solver;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A problem and its known answers, from a JSON resource. */
record Fixture(JsonNode root) {
  private static final ObjectMapper JSON = new ObjectMapper();

  static Fixture read(String name) {
    try (InputStream stream = Fixture.class.getResourceAsStream("/" + name)) {
      return new Fixture(JSON.readTree(stream));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static double[][] matrix(JsonNode node) {
    return JSON.convertValue(node, double[][].class);
  }

  Case problem() {
    return new Case(
        JSON.convertValue(root.get("source_weights"), double[].class),
        JSON.convertValue(root.get("target_weights"), double[].class),
        matrix(root.get("cost")));
  }

  Stream<JsonNode> cases(String key) {
    return IntStream.range(0, root.get(key).size()).mapToObj(root.get(key)::get);
  }
}
