package io.temperedot.internal.publish;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;

/** Two results that share some file names, and a reader that goes past Hadoop. */
final class Results {
  static final Map<String, String> OLD =
      Map.of("plan/part-0", "old 0", "plan/part-1", "old 1", "summary.json", "old summary");
  static final Map<String, String> NEW =
      Map.of("plan/part-0", "new 0", "sources/part-0", "new s", "summary.json", "new summary");

  private Results() {}

  static void publish(
      Configuration configuration, String output, boolean overwrite, Map<String, String> files) {
    try (Publication publication = Publication.open(configuration, output, overwrite, List.of())) {
      new TreeMap<>(files).forEach(publication::write);
      publication.commit();
    }
  }

  /** Every file under a folder, with its text. */
  static Map<String, String> everything(Path folder) {
    Map<String, String> found = new TreeMap<>();
    if (!Files.exists(folder)) {
      return found;
    }
    try (Stream<Path> walk = Files.walk(folder)) {
      for (Path file : walk.filter(Files::isRegularFile).toList()) {
        found.put(folder.relativize(file).toString(), Files.readString(file));
      }
      return found;
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  /** What a reader sees, who skips names with a leading underscore as Spark and pyarrow do. */
  static Map<String, String> visible(Path folder) {
    Map<String, String> found = everything(folder);
    found.keySet().removeIf(name -> name.startsWith("_"));
    return found;
  }
}
