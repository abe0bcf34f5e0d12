package io.temperedot.internal.report;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Fills the page's template. The verdict and the figures are plain HTML. The browser draws the rest
 * with D3, which the page carries.
 */
public final class Report {
  /** The page's name in a result folder. */
  public static final String FILE = "report.html";

  /** Its name in a folder that is itself a table. Readers of Parquet pass over such a name. */
  public static final String FILE_IN_TABLE = "_" + FILE;

  private static final String D3 = "/META-INF/resources/webjars/d3/7.9.0/";
  private static final List<String> SCRIPTS =
      List.of(
          "page", "charts", "plan", "scene", "spaces", "map", "flows", "panels", "listing", "drift",
          "centres", "main");
  private static final Pattern SLOT = Pattern.compile("\\{\\{(\\w+)}}");
  private static final int LONGEST_SENTENCE = 2000;
  private static final int LONGEST_NAME = 60;
  private static final int MOST_ITEMS = 60;
  private static final long LIST_BYTES = 20_000;

  private Report() {}

  /** The page of one plan. */
  public static String of(JsonNode summary, ReportInput input) {
    SummaryView view = new SummaryView(summary);
    PlanData plan = new PlanData(view, input);
    ObjectNode data = JsonNodeFactory.instance.objectNode().set("plan", plan.toJson());
    input.limits().stream().map(Listing::toJson).forEach(data.putArray("limits")::add);
    String title =
        view.isMatching() ? "Matching" : view.isClustering() ? "Clusters" : "Transport plan";
    String earth = plan.isMap() ? resource("earth.json") : "null";
    return page(title, view, data, Map.of("earth", earth, "plain", items(plan.heaviestInWords())));
  }

  /** The page of a barycenter, whose sources are samples of the sets that have these names. */
  public static String ofSets(
      JsonNode summary, ReportInput input, List<String> names, Listing listing) {
    SummaryView view = new SummaryView(summary);
    PlanData plan = new PlanData(view, input);
    ObjectNode data = JsonNodeFactory.instance.objectNode().put("valueName", view.valueName());
    data.setAll(Map.of("plan", plan.toJson(), "listing", listing.toJson()));
    names.stream()
        .map(name -> Abridged.cut(name, LONGEST_NAME))
        .forEach(data.putArray("sets")::add);
    return page(
        "Barycenter",
        view,
        data,
        Map.of("earth", plan.isMap() ? resource("earth.json") : "null", "plain", ""));
  }

  /** The page of a result that is a table, such as one with groups. */
  public static String of(JsonNode summary, String title, Listing listing) {
    ObjectNode data = JsonNodeFactory.instance.objectNode().set("listing", listing.toJson());
    data.put("valueName", new SummaryView(summary).valueName());
    return page(title, new SummaryView(summary), data, Map.of("earth", "null", "plain", ""));
  }

  /**
   * The page that ranks columns.
   *
   * @param quantiles for the first rows, pairs of a source's value and a target's
   */
  public static String ofColumns(
      JsonNode summary, Listing listing, List<List<double[]>> quantiles) {
    ObjectNode data = JsonNodeFactory.instance.objectNode().set("listing", listing.toJson());
    data.set("quantiles", new ObjectMapper().valueToTree(quantiles));
    return page(
        "Distances by column",
        new SummaryView(summary),
        data,
        Map.of("earth", "null", "plain", ""));
  }

  private static String page(
      String title, SummaryView summary, ObjectNode data, Map<String, String> own) {
    JsonNode json = summary.json();
    data.set("seconds", json.get("seconds"));
    data.set("roundCosts", json.get("round_costs"));
    data.putObject("balance")
        .put("leads", summary.isStudy())
        .put("size", summary.count("balance_columns"))
        .set("rows", json.get("balance"));
    Map<String, String> slots = new HashMap<>(own);
    slots.put("title", title);
    slots.put("inputs", escape(inputs(summary)));
    String advice = Figure.advice(json).map(" "::concat).orElse("");
    slots.put("verdict", escape(Abridged.cut(summary.text("message"), LONGEST_SENTENCE) + advice));
    slots.put("figures", Figure.of(json).stream().map(Report::tile).collect(Collectors.joining()));
    slots.put("warnings", items(summary.texts("warnings")));
    slots.put("notes", items(summary.texts("notes")));
    slots.put("options", items(options(json.path("options"))));
    slots.put("version", escape(json.path("versions").path("tempered_ot").asText()));
    // Within a script element only "<" can start markup.
    slots.put("data", data.toString().replace("<", "\\u003c"));
    slots.put("licence", resource(D3 + "LICENSE"));
    slots.put("library", resource(D3 + "dist/d3.min.js"));
    slots.put("style", resource("report.css"));
    slots.put(
        "scripts",
        SCRIPTS.stream().map(name -> resource(name + ".js")).collect(Collectors.joining()));
    return SLOT.matcher(resource("report.html"))
        .replaceAll(
            slot -> Matcher.quoteReplacement(Objects.requireNonNull(slots.get(slot.group(1)))));
  }

  /** The last part of each input's path. */
  private static String inputs(SummaryView summary) {
    Stream<String> options =
        summary.option("cost").isEmpty() ? Stream.of("source", "target") : Stream.of("cost");
    return options
        .map(summary::option)
        .filter(path -> !path.isEmpty())
        .map(path -> Abridged.cut(path.replaceFirst("^.*/(?=.)", ""), LONGEST_NAME))
        .distinct()
        .collect(Collectors.joining(" → "));
  }

  private static String tile(Figure figure) {
    return "<div><dt>%s</dt><dd>%s</dd><dd class=\"detail\">%s</dd></div>\n"
        .formatted(escape(figure.name()), escape(figure.value()), escape(figure.detail()));
  }

  private static List<String> options(JsonNode options) {
    List<String> flags = new ArrayList<>();
    for (Map.Entry<String, JsonNode> option : options.properties()) {
      String value = option.getValue().asText();
      flags.add("--" + option.getKey() + (value.equals("true") ? "" : " " + value));
    }
    return flags;
  }

  private static String items(List<String> texts) {
    List<String> first = texts.subList(0, Math.min(MOST_ITEMS, texts.size()));
    UnaryOperator<String> fitted = Abridged.toFit(first, LONGEST_SENTENCE, LIST_BYTES);
    return first.stream()
        .map(text -> "<li>" + escape(fitted.apply(text)) + "</li>")
        .collect(Collectors.joining());
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }

  private static String resource(String name) {
    return resource(Report.class, name);
  }

  /** A text that the jar holds beside a class. */
  public static String resource(Class<?> owner, String name) {
    try (InputStream in = Objects.requireNonNull(owner.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }
}
