package io.temperedot.internal.verify;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.publish.Folder;
import io.temperedot.internal.publish.Publication;
import java.io.IOException;

/** What a result's summary says of it. */
record Claims(JsonNode summary) {
  private static final String SUMMARY = "summary.json";
  private static final int VERSION = 1;

  /** Refuses, as {@link InvalidInput}, a folder that holds no plan to verify. */
  static Claims of(Folder output) throws IOException {
    if (!output.has(Publication.SUCCESS)) {
      throw new InvalidInput(
          "%s has no _SUCCESS, so it holds no complete result. %s",
          output,
          output.has(Publication.FAILED)
              ? "Its _FAILED.json says why."
              : "Give the --output of a finished solve.");
    }
    JsonNode summary = output.has(SUMMARY) ? parse(output) : null;
    if (summary == null || !summary.has("expected_cost")) {
      throw new InvalidInput("%s has no summary.json of a solve. Give a solve's --output.", output);
    }
    if (summary.path("format_version").asInt() != VERSION) {
      throw new InvalidInput(
          "%s has format version %s, and this release reads version %d. Use a newer release.",
          output.child(SUMMARY), summary.path("format_version"), VERSION);
    }
    if (summary.path("options").path("plan").asText().equalsIgnoreCase("none")) {
      throw new InvalidInput(
          "%s was solved with --plan none, so it has no plan to verify. Solve with --plan full.",
          output);
    }
    return new Claims(summary);
  }

  /** A figure of the summary; NaN if it is absent. */
  double figure(String key) {
    return summary.path(key).asDouble(Double.NaN);
  }

  /** The value of a numeric option, or its default. */
  double option(String name, double absent) {
    return summary.path("options").path(name).asDouble(absent);
  }

  boolean flag(String name) {
    return summary.path("options").path(name).asBoolean();
  }

  private static JsonNode parse(Folder output) throws IOException {
    try {
      return new ObjectMapper().readTree(output.read(SUMMARY));
    } catch (JsonProcessingException damaged) {
      throw new InvalidInput(
          "%s is not JSON (%s). Solve again.", output.child(SUMMARY), damaged.getOriginalMessage());
    }
  }
}
