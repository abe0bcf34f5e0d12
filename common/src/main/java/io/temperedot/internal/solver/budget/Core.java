package io.temperedot.internal.solver.budget;

import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * The few rows of a drawn plan that go to the driver: for each limit, those that can change its use
 * at the least regret. An option's <i>regret</i> is the reduced cost of the row's best shift to or
 * from it. One pass counts the regrets by their size, and a second collects the rows.
 *
 * @param used of each limit, by the whole drawn plan
 * @param cost of that plan
 */
record Core(List<Source> rows, double[] used, double cost) {
  /** How many options are collected for their regret, shared equally among the limits. */
  private static final int OPTIONS = 200_000;

  private static final int FEWEST_FOR_A_LIMIT = 8;

  /** A collected row also brings so many of its best options that are not in use. */
  private static final int RUNNERS_UP = 3;

  /** Regrets are counted in so many octaves, with the smoothing's width in the middle. */
  private static final int OCTAVES = 48;

  /**
   * Some options of one row, by rising reduced cost. All amounts are for one unit.
   *
   * @param places the options' numbers in the {@link Menu}
   * @param against the limits of each option, term by term, as are the takes
   */
  record Source(
      long id,
      int[] places,
      int[] counts,
      int[] rooms,
      double[] costs,
      int[] against,
      double[] takes)
      implements Serializable {}

  static int optionsForEach(int limits) {
    return Math.max(FEWEST_FOR_A_LIMIT, OPTIONS / limits);
  }

  static Core of(Strips<Menus> strips, Draw.From from) {
    int limits = from.prices().length;
    double[] tally =
        strips.reduce(
            "draw a whole plan",
            Pass.<Menus>sums(
                Math.multiplyExact(limits, 1 + OCTAVES) + 1,
                (sums, strip) -> count(strip, from, sums)));
    double[] bars =
        Vectors.of(limits, k -> bar(tally, limits + 1 + k * OCTAVES, optionsForEach(limits)));
    ArrayList<Source> rows =
        strips.reduce(
            "collect the rows in doubt",
            Pass.<Menus, ArrayList<Source>>of(
                () -> new ArrayList<>(),
                (list, strip) -> collect(strip, from, bars, list),
                (earlier, later) -> earlier.addAll(later)));
    return new Core(rows, Arrays.copyOf(tally, limits), tally[limits]);
  }

  /** Adds up the uses, then the cost, and then each limit's options by octave. */
  private static void count(Menus strip, Draw.From from, double[] sums) {
    int limits = from.prices().length;
    Draw draw = new Draw(strip, from);
    Menu menu = draw.menu;
    double[] ranks = {};
    while (draw.next()) {
      ranks = ranks(draw, from, ranks);
      for (int e = 0; e <= menu.pairs; e++) {
        if (draw.counts[e] > 0) {
          menu.use(e, draw.counts[e] * menu.unit, sums);
          sums[limits] += draw.counts[e] * menu.unit * menu.costs[e];
        }
        for (int w = 0; w < menu.takes.length && ranks[e] < OCTAVES; w++) {
          sums[limits + 1 + menu.against[w][e] * OCTAVES + (int) ranks[e]] +=
              menu.takes[w][e] == 0 ? 0 : 1;
        }
      }
    }
  }

  /** Each option's octave of regret, plus a random fraction that breaks ties; +∞ if it is stuck. */
  private static double[] ranks(Draw draw, Draw.From from, double[] buffer) {
    Menu menu = draw.menu;
    double[] ranks = buffer.length < menu.options() ? new double[2 * menu.options()] : buffer;
    double dearestUsed = Double.NEGATIVE_INFINITY;
    double cheapestFree = Double.POSITIVE_INFINITY;
    for (int e = 0; e < menu.options(); e++) {
      dearestUsed = draw.counts[e] > 0 ? Math.max(dearestUsed, menu.reduced[e]) : dearestUsed;
      if (menu.reduced[e] < cheapestFree && draw.counts[e] < draw.room(e)) {
        cheapestFree = menu.reduced[e];
      }
    }
    SplittableRandom random = new SplittableRandom(menu.id());
    double blur = random.nextDouble();
    double fraction = random.nextDouble();
    for (int e = 0; e < menu.options(); e++) {
      double regret =
          draw.counts[e] > 0 ? cheapestFree - menu.reduced[e] : menu.reduced[e] - dearestUsed;
      int octave =
          Math.getExponent(Math.max(0, regret) * from.smoothing().kappa() + blur) + OCTAVES / 2;
      boolean stuck = Double.isInfinite(regret) || menu.caps[e] == 0;
      ranks[e] =
          stuck ? Double.POSITIVE_INFINITY : Math.max(0, Math.min(OCTAVES - 1, octave)) + fraction;
    }
    return ranks;
  }

  /** The rank below which a limit has about so many options. */
  private static double bar(double[] tally, int from, double wanted) {
    double left = wanted;
    for (int octave = 0; octave < OCTAVES; left -= tally[from + octave++]) {
      if (tally[from + octave] > left) {
        return octave + left / tally[from + octave];
      }
    }
    return OCTAVES;
  }

  private static void collect(Menus strip, Draw.From from, double[] bars, List<Source> into) {
    Draw draw = new Draw(strip, from);
    Menu menu = draw.menu;
    double[] ranks = {};
    while (draw.next()) {
      ranks = ranks(draw, from, ranks);
      for (int e = 0; e <= menu.pairs; e++) {
        if (isWanted(menu, e, ranks[e], bars)) {
          into.add(source(draw, ranks, bars));
          break;
        }
      }
    }
  }

  private static boolean isWanted(Menu menu, int option, double rank, double[] bars) {
    for (int w = 0; w < menu.takes.length; w++) {
      if (rank < bars[menu.against[w][option]] && menu.takes[w][option] != 0) {
        return true;
      }
    }
    return false;
  }

  private static Source source(Draw draw, double[] ranks, double[] bars) {
    Menu menu = draw.menu;
    int[] order = Vectors.order(Arrays.copyOf(menu.reduced, menu.options()));
    int kept = 0;
    int unused = 0;
    for (int e : order) {
      if (draw.room(e) > 0
          && (draw.counts[e] > 0
              || e >= menu.pairs
              || unused++ < RUNNERS_UP
              || isWanted(menu, e, ranks[e], bars))) {
        order[kept++] = e;
      }
    }
    int terms = menu.takes.length;
    Source source =
        new Source(
            menu.id(),
            Arrays.copyOf(order, kept),
            new int[kept],
            new int[kept],
            new double[kept],
            new int[kept * terms],
            new double[kept * terms]);
    for (int k = 0; k < kept; k++) {
      int e = order[k];
      source.counts[k] = draw.counts[e];
      source.rooms[k] = draw.room(e);
      source.costs[k] = menu.unit * menu.costs[e];
      for (int w = 0; w < terms; w++) {
        source.against[k * terms + w] = menu.against[w][e];
        source.takes[k * terms + w] = menu.unit * menu.takes[w][e];
      }
    }
    return source;
  }
}
