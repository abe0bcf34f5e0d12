package io.temperedot.internal.report;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A headline figure of a run, which the console prints and the page shows at its top.
 *
 * @param detail may be empty
 */
public record Figure(String name, String value, String detail) {
  /** A gap below this share of the cost is rounding. */
  static final double NO_GAP = 1e-9;

  /** A plan that nobody asked to be tempered is worth a word if it is this much dearer. */
  private static final double NOTABLE_GAP = 0.1;

  /** A standardised difference within this is commonly taken as balanced. */
  private static final double BALANCED = 0.1;

  private static final int LONGEST_NAME = 40;

  /** The figures that a summary has. */
  public static List<Figure> of(JsonNode json) {
    SummaryView summary = new SummaryView(json);
    List<Figure> figures = new ArrayList<>(summary.isStudy() ? ofStudy(summary) : List.of());
    if (summary.has("groups")) {
      long failed = summary.count("failed_groups");
      String detail = failed == 0 ? "" : Numerals.readable(failed) + " failed";
      String name = summary.hasCentres() && !summary.isClustering() ? "Sets" : "Groups";
      figures.add(new Figure(name, Numerals.readable(summary.count("groups")), detail));
    }
    if (summary.has("total_cost")) {
      figures.add(cost(summary));
      gap(summary).ifPresent(figures::add);
      figures.add(summary.has("rounds") ? rounds(summary) : links(summary));
    } else if (summary.has("sources")) {
      figures.add(new Figure("Sources", Numerals.readable(summary.count("sources")), ""));
      figures.add(new Figure("Targets", Numerals.readable(summary.count("targets")), ""));
    }
    if (summary.has("unmatched") && !summary.isStudy()) {
      double unmatched = summary.number("unmatched");
      double share = unmatched / (unmatched + summary.number("total_mass"));
      String detail = unmatched > 0 ? percent(share, RoundingMode.HALF_UP) + " of the total" : "";
      figures.add(new Figure("Unmatched", Numerals.readable(unmatched), detail));
    }
    if (summary.has("moved")) {
      double moved = summary.number("moved");
      String detail =
          moved > 0
              ? percent(moved / summary.number("total_mass"), RoundingMode.HALF_UP)
                  + " of the total is on new pairs"
              : "";
      figures.add(new Figure("Moved", Numerals.readable(moved), detail));
    }
    if (summary.has("lambda") && summary.has("total_cost")) {
      figures.add(solver(summary));
    }
    return figures;
  }

  /** The worst column's balance, and who was left out. */
  private static List<Figure> ofStudy(SummaryView summary) {
    List<Figure> figures = new ArrayList<>();
    JsonNode worst = summary.json().path("balance").path(0);
    if (worst.hasNonNull("smd_after")) {
      double after = worst.path("smd_after").asDouble();
      String before = rounded(worst.path("smd_before").asDouble(), RoundingMode.HALF_UP);

      figures.add(
          new Figure(
              "Worst balance",
              Abridged.cut(worst.path("column").asText(), LONGEST_NAME),
              "standardised difference %s, from %s; balanced is within %s"
                  .formatted(rounded(after, RoundingMode.HALF_UP), before, BALANCED)));
    }
    if (summary.has("matched_sources")) {
      long sources = summary.count("sources");
      String used =
          Numerals.readable(summary.count("matched_targets"))
              + " of "
              + Numerals.count(summary.count("targets"), "target")
              + " used";
      figures.add(
          new Figure(
              "Left out",
              Numerals.count(sources - summary.count("matched_sources"), "source"),
              "of " + Numerals.readable(sources) + "; " + used));
    }
    return figures;
  }

  /** What a distance was measured by, and the Wasserstein distance if that is known. */
  public static List<Figure> ofDistance(JsonNode json) {
    SummaryView summary = new SummaryView(json);
    List<Figure> figures = new ArrayList<>();
    if (summary.has("metric")) {
      figures.add(new Figure("Metric", summary.text("metric"), ""));
    }
    if (summary.has("directions") && summary.has("wasserstein")) {
      String error = "standard error " + Numerals.plain(summary.number("standard_error"), 2);
      figures.add(
          new Figure(
              "Sliced distance",
              Numerals.plain(summary.number("wasserstein"), 6),
              summary.has("standard_error") ? error : ""));
    } else if (summary.has("wasserstein")) {
      String value = Numerals.plain(summary.number("wasserstein"), 6) + summary.unit();
      double order = summary.number("order");
      String kind = "W" + Numerals.plain(order, 6) + (order > 1 ? ", the root of the optimum" : "");
      figures.add(new Figure("Wasserstein distance", value, kind));
    }
    return figures;
  }

  /** How to get the optimum, where the default settings gave a plan that is much worse. */
  public static Optional<String> advice(JsonNode json) {
    SummaryView summary = new SummaryView(json);
    String best = summary.maximizes() ? "best" : "cheapest";
    boolean notable = summary.gap() > NOTABLE_GAP * Math.abs(summary.number("cost_lower_bound"));
    return Optional.of("For the " + best + " plan, add --solver simplex.")
        .filter(any -> notable && summary.isDefaultSolve());
  }

  /** The name, and the value with its detail. */
  public List<String> row() {
    return List.of(name, detail.isEmpty() ? value : value + " (" + detail + ")");
  }

  private static Figure cost(SummaryView summary) {
    double total = summary.number("total_cost");
    double each = summary.number("expected_cost");
    String name = "Total " + summary.valueName();
    if (summary.hasCentres() && !summary.isClustering()) {
      return new Figure("Average cost", summary.amount(each), "from a set to the barycenter");
    }
    if (summary.isMatching()) {
      long pairs = summary.count("nonzeros");
      String detail = pairs == 0 ? "" : summary.amount(total / pairs) + " a pair";
      return new Figure(name, Numerals.readable(total), detail);
    }
    return Math.abs(total - each) <= NO_GAP * Math.abs(total)
        ? new Figure("Average " + summary.valueName(), summary.amount(each), "")
        : new Figure(name, Numerals.readable(total), summary.amount(each) + " per unit of weight");
  }

  /** A fact where the optimum is known. Otherwise a promise, and so rounded up. */
  private static Optional<Figure> gap(SummaryView summary) {
    boolean scores = summary.maximizes();
    String name =
        summary.hasCentres()
            ? "Assignment gap"
            : scores ? "Below the optimum" : "Above the optimum";
    if (summary.isOptimal()) {
      return Optional.of(new Figure(name, "0%", "proved"));
    }
    if (!summary.has("cost_lower_bound")) {
      return Optional.empty();
    }
    boolean known = summary.has("optimal_cost");
    double best = summary.number("cost_lower_bound");
    double gap = summary.gap() > NO_GAP * Math.abs(best) ? summary.gap() : 0;
    RoundingMode mode = known ? RoundingMode.HALF_UP : RoundingMode.UP;
    // A share of an optimum at or below 0 would mean nothing.
    String size =
        gap == 0 || (best > 0 && Double.isFinite(gap / best))
            ? percent(gap == 0 ? 0 : gap / best, mode)
            : rounded(gap, mode) + " per unit";
    String fact = scores ? "the best plan scores " : "the cheapest plan costs ";
    String bound = scores ? "no plan scores over " : "no plan costs under ";
    // A matching's average is for each pair, of which the best plan may have another number.
    double total = best * summary.number("total_cost") / summary.number("expected_cost");
    String detail =
        (known ? fact : bound)
            + (summary.isMatching() && Double.isFinite(total)
                ? Numerals.readable(total) + " in all"
                : summary.amount(best) + " per unit");
    return Optional.of(new Figure(name, (known ? "" : "at most ") + size, detail));
  }

  private static Figure links(SummaryView summary) {
    String name = summary.isMatching() ? "Pairs" : "Links";
    String sources = Numerals.count(summary.count("sources"), "source");
    String targets = Numerals.count(summary.count("targets"), "target");
    return new Figure(name, Numerals.readable(summary.count("nonzeros")), sources + ", " + targets);
  }

  private static Figure rounds(SummaryView summary) {
    long tries = summary.count("tries");
    String from = tries > 1 ? "from the best of " + tries + " starts" : "";
    return new Figure("Rounds", Numerals.readable(summary.count("rounds")), from);
  }

  private static Figure solver(SummaryView summary) {
    String t = Numerals.plain(summary.number("t"), 6);
    String lambda = Numerals.plain(summary.number("lambda"), 6);
    String cost = summary.text("objective").equals("measured") ? ", measured cost" : "";
    return new Figure("Solver", summary.text("solver"), "t = " + t + ", lambda = " + lambda + cost);
  }

  /** A share in per cent, to three digits. */
  public static String percent(double share, RoundingMode mode) {
    return rounded(100 * share, mode) + "%";
  }

  private static String rounded(double value, RoundingMode mode) {
    return Numerals.readable(
        BigDecimal.valueOf(value).round(new MathContext(3, mode)).doubleValue());
  }
}
