package io.temperedot.internal.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.report.SummaryView;
import io.temperedot.internal.store.StoredText;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Properties;

/** The file of {@code --config}: Java properties, a JSON object of options, or a run's summary. */
final class JobFile {
  private JobFile() {}

  /** The values by option name. */
  static Map<String, String> read(String location) {
    try {
      String text =
          (location.contains("://") ? StoredText.at(location) : Files.readString(Path.of(location)))
              .replaceFirst("^\\uFEFF", "");
      return text.stripLeading().startsWith("{") ? json(text) : properties(text);
    } catch (NoSuchFileException | InvalidPathException absent) {
      throw new InvalidInput(
          "--config %s is not a file on the driver's machine. In cluster mode, put it on a shared"
              + " file system and give its URI, such as s3a://bucket/job.properties.",
          location);
    } catch (IOException unreadable) {
      throw new InvalidInput(
          "Cannot read --config %s (%s). It must be UTF-8 text: 'name = value' lines, or JSON.",
          location, String.valueOf(unreadable.getMessage()).lines().findFirst().orElse(""));
    }
  }

  private static Map<String, String> json(String text) throws IOException {
    JsonNode root = new ObjectMapper().readTree(text);
    JsonNode options = root.has("options") ? root.get("options") : root;
    Map<String, String> values = new LinkedHashMap<>();
    for (Map.Entry<String, JsonNode> option : options.properties()) {
      JsonNode value = option.getValue();
      String items = String.join(",", new SummaryView(options).texts(option.getKey()));
      if (!value.isNull()) {
        values.put(key(option.getKey()), value.isArray() ? items : value.asText());
      }
    }
    return values;
  }

  private static Map<String, String> properties(String text) throws IOException {
    Properties properties = new Properties();
    // A backslash is part of a path here, and not an escape.
    properties.load(new StringReader(text.replace("\\", "\\\\")));
    Map<String, String> values = new LinkedHashMap<>();
    for (String name : properties.stringPropertyNames()) {
      String value = properties.getProperty(name).strip().replaceFirst("^([\"'])(.+)\\1$", "$2");
      boolean isSwitch =
          value.isEmpty() && !text.matches("(?ms).*^\\s*\\Q" + name + "\\E\\s*[=:].*");
      values.put(key(name), isSwitch ? "true" : value);
    }
    return values;
  }

  private static String key(String name) {
    return name.replaceFirst("^--", "").replace('_', '-');
  }
}
