package io.temperedot.internal.publish;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.temperedot.internal.problem.InvalidInput;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The files that make up a result, with their lengths. It is how a later run tells our files from
 * the user's, and how {@code verify} notices a missing one.
 */
public record Manifest(SortedMap<String, Long> lengths) {
  static final String NAME = "_manifest.json";
  private static final String FORMAT = "tempered-ot-manifest";
  private static final int VERSION = 1;
  private static final ObjectMapper JSON = new ObjectMapper();

  /** The manifest of a folder; empty if there is none, or the file of that name is not ours. */
  public static Optional<Manifest> of(Folder folder) throws IOException {
    if (!folder.has(NAME)) {
      return Optional.empty();
    }
    JsonNode root;
    try {
      root = JSON.readTree(folder.read(NAME));
    } catch (JsonProcessingException notOurs) {
      return Optional.empty();
    }
    if (!root.path("format").asText().equals(FORMAT)) {
      return Optional.empty();
    }
    if (root.path("format_version").asInt() != VERSION) {
      throw new InvalidInput(
          "%s has format version %s, and this release reads version %d. Use a newer release, or"
              + " another folder.",
          folder.child(NAME), root.path("format_version"), VERSION);
    }
    SortedMap<String, Long> lengths = new TreeMap<>();
    root.path("files")
        .forEach(file -> lengths.put(file.path("name").asText(), file.path("bytes").asLong()));
    return lengths.keySet().stream().allMatch(Manifest::staysInside)
        ? Optional.of(new Manifest(lengths))
        : Optional.empty();
  }

  /** The listed files that a folder lacks, or has at another length. */
  public List<String> changedIn(Folder folder) throws IOException {
    SortedMap<String, Long> present = folder.files();
    return lengths.entrySet().stream()
        .filter(file -> !file.getValue().equals(present.get(file.getKey())))
        .map(Map.Entry::getKey)
        .toList();
  }

  List<String> names() {
    return List.copyOf(lengths.keySet());
  }

  byte[] bytes() throws IOException {
    ObjectNode root = JSON.createObjectNode().put("format", FORMAT).put("format_version", VERSION);
    var files = root.putArray("files");
    lengths.forEach((name, bytes) -> files.addObject().put("name", name).put("bytes", bytes));
    return JSON.writerWithDefaultPrettyPrinter().writeValueAsBytes(root);
  }

  private static boolean staysInside(String name) {
    return Arrays.stream(name.split("/", -1))
        .noneMatch(part -> part.isEmpty() || part.equals(".") || part.equals(".."));
  }
}
