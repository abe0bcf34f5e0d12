package io.temperedot.internal.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Problem;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Fills the page's template. The words and tables are plain HTML, and the browser draws the charts
 * with uPlot, which the page carries.
 */
public final class Report {
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/";
  private static final Pattern SLOT = Pattern.compile("\\{\\{(\\w+)}}");
  private static final int LONGEST_ID = 200;
  private static final int LONGEST_SENTENCE = 2000;
  private static final int MOST_NOTES = 20;

  private Report() {}

  /** The page of a converged solve. */
  public static String html(
      String summaryJson, Solution solution, PlanSketch sketch, Problem problem) {
    try {
      JsonNode summary = new ObjectMapper().readTree(summaryJson);
      Plan plan = solution.plan().orElseThrow();
      IntFunction<String> source = i -> shorten(problem.sourceName().apply(i), LONGEST_ID);
      IntFunction<String> target = j -> shorten(problem.targetName().apply(j), LONGEST_ID);
      ObjectNode data = ((ObjectNode) summary).objectNode();
      data.set("convergence", ChartData.convergence(solution.errors(), solution.iterations()));
      data.set("links", ChartData.linksPerSource(plan.sources().links()));
      data.set("plan", ChartData.picture(sketch, source, target));
      data.set("seconds", summary.get("seconds"));

      Map<String, String> slots = new HashMap<>();
      slots.put("verdict", escape(shorten(summary.path("message").asText(), LONGEST_SENTENCE)));
      slots.put("figures", figures(summary, solution, plan));
      slots.put("notes", items(summary.path("notes")));
      slots.put("warnings", items(summary.path("warnings")));
      slots.put("sample", sample(sketch, plan));
      slots.put("heaviest", heaviest(sketch, plan, source, target));
      // Within a script element only "<" can start markup.
      slots.put("data", data.toString().replace("<", "\\u003c"));
      slots.put("licence", resource(UPLOT + "LICENSE"));
      slots.put("library", resource(UPLOT + "dist/uPlot.iife.min.js"));
      slots.put("style", resource(UPLOT + "dist/uPlot.min.css") + resource("report.css"));
      slots.put("charts", resource("report.js"));
      return filled("report.html", slots);
    } catch (IOException thrown) {
      throw new UncheckedIOException(thrown);
    }
  }

  /** The page of a result that has no one picture: its totals, and any groups as a table. */
  public static String listing(String summaryJson, List<JsonNode> groups) {
    try {
      JsonNode summary = new ObjectMapper().readTree(summaryJson);
      String figures =
          Stream.of(
                  "groups",
                  "failed_groups",
                  "sources",
                  "targets",
                  "nonzeros",
                  "total_mass",
                  "total_cost",
                  "unmatched")
              .filter(summary::hasNonNull)
              .map(key -> figure(key.replace('_', ' '), cell(summary.get(key)), ""))
              .collect(Collectors.joining());
      return filled(
          "listing.html",
          Map.of(
              "style", resource("report.css"),
              "verdict", escape(shorten(summary.path("message").asText(), LONGEST_SENTENCE)),
              "warnings", items(summary.path("warnings")),
              "notes", items(summary.path("notes")),
              "figures", figures,
              "groups", table(groups, summary.path("groups").asLong())));
    } catch (IOException thrown) {
      throw new UncheckedIOException(thrown);
    }
  }

  private static String table(List<JsonNode> groups, long all) {
    if (groups.isEmpty()) {
      return "";
    }
    StringBuilder html =
        new StringBuilder(
            groups.size() < all ? "<p>The first " + count(groups.size()) + " groups.</p>\n" : "");
    html.append("<table>\n<tr>");
    groups
        .get(0)
        .fieldNames()
        .forEachRemaining(name -> html.append("<th>").append(escape(name)).append("</th>"));
    for (JsonNode group : groups) {
      html.append("</tr>\n<tr>");
      group.forEach(value -> html.append("<td>").append(escape(cell(value))).append("</td>"));
    }
    return html.append("</tr>\n</table>").toString();
  }

  private static String cell(JsonNode value) {
    return value.isFloatingPointNumber()
        ? number(value.asDouble())
        : shorten(value.asText(""), LONGEST_ID);
  }

  private static String filled(String template, Map<String, String> slots) throws IOException {
    return SLOT.matcher(resource(template))
        .replaceAll(slot -> Matcher.quoteReplacement(slots.get(slot.group(1))));
  }

  private static String figures(JsonNode summary, Solution solution, Plan plan) {
    int sources = plan.sources().masses().length;
    int targets = plan.targets().masses().length;
    String bound =
        plan.costLowerBound().isPresent()
            ? (summary.path("options").path("maximize").asBoolean()
                    ? "no plan is above "
                    : "no plan is below ")
                + number(plan.costLowerBound().getAsDouble())
            : "per unit of mass";
    return figure("Sources × targets", count(sources) + " × " + count(targets), "")
        + figure(
            "Links",
            count(plan.nonzeros()),
            number((double) plan.nonzeros() / sources) + " a source")
        + figure("Expected cost", number(plan.expectedCost()), bound)
        + figure(
            "Marginal error",
            number(solution.marginalError()),
            "after " + count(solution.iterations()) + " iterations")
        + (Double.isNaN(solution.lambda())
            ? figure("simplex solver", "Optimal", "not regularised")
            : figure(
                summary.path("solver").asText() + " solver, " + summary.path("objective").asText(),
                "t = " + summary.path("t").asText(),
                "λ = " + number(solution.lambda())));
  }

  private static String figure(String name, String value, String detail) {
    return "<div><dt>%s</dt><dd>%s</dd><dd class=\"detail\">%s</dd></div>\n"
        .formatted(escape(name), escape(value), escape(detail));
  }

  private static String items(JsonNode notes) {
    StringBuilder items = new StringBuilder();

    for (int k = 0; k < Math.min(MOST_NOTES, notes.size()); k++) {
      items.append("<li>").append(escape(shorten(notes.get(k).asText(), LONGEST_SENTENCE)));
      items.append("</li>\n");
    }
    return items.toString();
  }

  private static String sample(PlanSketch sketch, Plan plan) {
    return sketch.entries() < plan.nonzeros()
        ? "From a sample of " + count(sketch.entries()) + " links, as the plan was not written."
        : "";
  }

  private static String heaviest(
      PlanSketch sketch, Plan plan, IntFunction<String> source, IntFunction<String> target) {
    return sketch.heaviest().stream()
        .map(
            link ->
                String.format(
                    Locale.ROOT,
                    "<tr><td>%s</td><td>%s</td><td>%s</td><td>%.1f%%</td><td>%s</td></tr>\n",
                    escape(source.apply(link.source())),
                    escape(target.apply(link.target())),
                    number(link.mass()),
                    100 * link.mass() / plan.sources().masses()[link.source()],
                    number(link.cost())))
        .collect(Collectors.joining());
  }

  private static String count(long value) {
    return String.format(Locale.ROOT, "%,d", value);
  }

  /** Four significant digits, with an exponent only for the very small and the very large. */
  private static String number(double value) {
    double size = Math.abs(value);
    if (size != 0 && !(size >= 1e-4 && size < 1e9)) {
      return String.format(Locale.ROOT, "%.2e", value);
    }
    return size >= 1000
        ? count(Math.round(value))
        : new BigDecimal(value, new MathContext(4)).stripTrailingZeros().toPlainString();
  }

  private static String shorten(String text, int most) {
    return text.codePointCount(0, text.length()) <= most
        ? text
        : text.substring(0, text.offsetByCodePoints(0, most)) + "…";
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = Objects.requireNonNull(Report.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }
}
