package io.temperedot.internal.solver.budget;

import io.temperedot.internal.plan.MarkedRows;
import io.temperedot.internal.plan.Proof;
import io.temperedot.internal.problem.Layout;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strips;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Some sources cannot reach their minimum, even with all targets to themselves. */
public final class Stranded extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** The rows of each strip that are stranded. The catcher closes them. */
  public final transient Strips<MarkedRows> rows;

  Stranded(Strips<Menus> strips, int limits) {
    super(null, null, false, false);
    rows =
        strips.map(
            "find the stranded",
            strip -> {
              IntStream.Builder found = IntStream.builder();
              double[] free = new double[limits];
              for (Menu menu = new Menu(strip); menu.next(free); ) {
                if (menu.fitsNowhere()) {
                  found.add(menu.row());
                }
              }
              return new MarkedRows(found.build().toArray());
            });
  }

  /** It lists the sources only if they are resident, and weighs nothing. */
  public Proof proof(Layout layout) {
    int[] found =
        layout.sharded().isPresent()
            ? new int[0]
            : rows
                .reduce("list the stranded", Pass.<MarkedRows, int[]>listing(strip -> strip.rows()))
                .stream()
                .flatMapToInt(Arrays::stream)
                .toArray();
    return new Proof(false, layout.rows().positions(found), found.length, Double.NaN, Double.NaN);
  }
}
