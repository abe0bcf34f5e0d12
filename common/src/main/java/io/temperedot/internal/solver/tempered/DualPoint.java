package io.temperedot.internal.solver.tempered;

import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.optim.Iterate;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayList;

/**
 * Column potentials, and what one pass found at them.
 *
 * @param gradient each column's demand less its sum
 * @param error the columns' L1 residual over the total mass
 * @param roots by row, what spares solving it again; none if the pass keeps no such thing
 */
public record DualPoint(
    double[] position,
    double[] sums,
    double[] gradient,
    double value,
    double noise,
    double error,
    double[] roots)
    implements Iterate {

  /** A pass's partial result: the column sums, and the rows' part of the dual objective. */
  public static final class Sums implements Serializable {
    private static final long serialVersionUID = 1;

    public final double[] columns;
    public double rowValue;

    /** At most how much mass lies on pairs that the pass left out. */
    public double lost;

    final ArrayList<double[]> roots = new ArrayList<>();

    Sums(int width) {
      columns = new double[width];
    }

    void add(Sums later) {
      Vectors.addInto(columns, later.columns);
      rowValue += later.rowValue;
      lost += later.lost;
      roots.addAll(later.roots);
    }

    public static <S> Pass<S, Sums> pass(int width, Pass.Adder<Sums, S> adder) {
      return Pass.of(() -> new Sums(width), adder, (earlier, later) -> earlier.add(later));
    }
  }

  public static DualPoint of(Marginal columns, double[] potentials, Sums found) {
    double[] sums = found.columns;
    double[] gradient = new double[sums.length];
    double value = found.rowValue;
    double size = Math.abs(value);
    double mass = 0;
    double error = 0;
    for (int j = 0; j < sums.length; j++) {
      double term = columns.value(j, potentials[j]);
      gradient[j] = columns.residual(j, potentials[j], sums[j]);
      value += term;
      size += Math.abs(term);
      mass += sums[j];
      error += Math.abs(gradient[j]);
    }
    return new DualPoint(
        potentials,
        sums,
        gradient,
        value,
        1e-12 * size,
        error == 0 ? 0 : error / mass,
        Vectors.joined(found.roots, part -> part));
  }
}
