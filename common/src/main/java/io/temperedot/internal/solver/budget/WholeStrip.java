package io.temperedot.internal.solver.budget;

import io.temperedot.internal.plan.LinkList;
import io.temperedot.internal.plan.MassStrip;
import io.temperedot.internal.strip.Strip;
import java.util.Map;

/**
 * Some rows of a whole plan as it will be written.
 *
 * @param sums what its entries use of each limit, and last what they cost
 */
record WholeStrip(MassStrip masses, double[] sums) implements Strip {
  /** The draw with the repair's changes. The rows' potentials are those at the given prices. */
  static WholeStrip of(
      Menus strip, Menus.Kind drawnAs, Draw.From from, Map<Long, int[]> changes, double[] prices) {
    Draw draw = new Draw(strip.with(drawnAs), from);
    Menu menu = drawnAs.equals(strip.kind()) ? draw.menu : new Menu(strip);
    int first = strip.costs().firstRow();
    double[] potentials = new double[strip.costs().rows()];
    double[] sums = new double[prices.length + 1];
    LinkList.Builder links = new LinkList.Builder();
    while (draw.next() && (menu == draw.menu || menu.next(prices))) {
      int[] changed = changes.getOrDefault(menu.id(), new int[0]);
      for (int k = 0; k < changed.length; k += 2) {
        draw.counts[changed[k]] = changed[k + 1];
      }
      double lacking = menu.least;
      for (int e = 0; e <= menu.pairs; e++) {
        double mass = e < menu.pairs ? draw.counts[e] * menu.unit : lacking;
        if (mass > 0) {
          lacking -= mass;
          menu.use(e, mass, sums);
          sums[prices.length] += mass * menu.costs[e];
          if (e < menu.pairs) {
            links.visit(menu.row() - first, menu.columns[e], menu.costs[e], mass);
          }
        }
      }
      potentials[menu.row() - first] = menu.marginalAt(prices);
    }
    LinkList list = links.build(potentials.length);
    MassStrip own = list.strip(potentials);
    MassStrip.Source shifted =
        () -> {
          MassStrip.Cursor cursor = own.cursor();
          return (row, into) -> cursor.read(row - first, into);
        };
    return new WholeStrip(
        new MassStrip(
            first, potentials.length, 20L * list.size() + 12L * potentials.length, shifted),
        sums);
  }

  @Override
  public long bytes() {
    return masses.bytes() + 8L * sums.length;
  }
}
