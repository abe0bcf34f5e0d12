package io.temperedot.internal.verify;

import com.fasterxml.jackson.databind.JsonNode;

/** What a result's summary says of it. */
record Claims(JsonNode summary) {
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
}
