package io.temperedot.internal.report;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.write.SummaryJson;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;

/** Reads back the data that a page carries. */
final class Page {
  private static final String DATA = "<script id=\"data\" type=\"application/json\">";

  private Page() {}

  static JsonNode parse(String json) {
    return SummaryJson.parse(json).tree();
  }

  static JsonNode data(String page) {
    int start = page.indexOf(DATA) + DATA.length();
    return parse(page.substring(start, page.indexOf("</script>", start)));
  }

  static JsonNode plan(Path result) throws IOException {
    return data(Files.readString(result.resolve("report.html"))).path("plan");
  }

  static double[] column(JsonNode encoded) {
    DoubleBuffer buffer =
        ByteBuffer.wrap(Base64.getDecoder().decode(encoded.asText())).asDoubleBuffer();
    double[] values = new double[buffer.remaining()];
    buffer.get(values);
    return values;
  }
}
