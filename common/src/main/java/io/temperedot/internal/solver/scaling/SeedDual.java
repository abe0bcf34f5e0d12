package io.temperedot.internal.solver.scaling;

import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.optim.Hessian;
import io.temperedot.internal.problem.Instance;
import io.temperedot.internal.regularizer.ScaledSeed;
import io.temperedot.internal.solver.Progress;
import io.temperedot.internal.solver.tempered.Dual;
import io.temperedot.internal.solver.tempered.DualHessian;
import io.temperedot.internal.solver.tempered.DualPoint;
import io.temperedot.internal.strip.Matrix;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.List;

/** The dual of scaling a seed. One evaluation is one Sinkhorn iteration's pass. */
final class SeedDual implements Dual, AutoCloseable {
  /** A strip of the seed, each row with the shift that was taken off it. */
  private record Seeded(Matrix matrix, Facts facts) implements Strip {
    @Override
    public long bytes() {
      return matrix.bytes();
    }
  }

  /**
   * What is known of a strip.
   *
   * @param depth how far a typical logarithm lies below its row's largest
   * @param support how many entries are not zeros
   * @param dropped how many of those are too small to keep
   */
  private record Facts(double depth, long support, long dropped) implements Serializable {}

  private final Instance instance;
  private final Progress progress;
  private ScaledSeed scaled;
  private Strips<Seeded> seeded;
  private Strips<Matrix> matrix;
  private List<Facts> facts;

  /** Seeds, with the given potentials folded in. */
  SeedDual(Instance instance, Progress progress, ScaledSeed scaled) {
    this.instance = instance;
    this.progress = progress;
    this.scaled = scaled;
    seed();
  }

  private void seed() {
    progress.phase("seed");
    progress.countPass();
    ScaledSeed formula = scaled;
    seeded = instance.costs().map("seed", strip -> seed(formula, strip));
    matrix = seeded.view(Seeded::matrix);
    facts = seeded.reduce("count", Pass.<Seeded, Facts>listing(Seeded::facts));
    progress.phase("solve");
  }

  private static Seeded seed(ScaledSeed formula, CostStrip strip) {
    Matrix.Builder built =
        new Matrix.Builder(
            strip.firstRow(), strip.rows(), formula.folded().length, formula.single());
    double[] depths = new double[Math.min(strip.rows(), 255)];
    long support = 0;
    long kept = 0;
    Row row = new Row();
    for (RowCursor costs = strip.cursor(); costs.next(); ) {
      double shift = formula.logs(costs, row);
      int k = costs.row() - strip.firstRow();
      if (k < depths.length && row.length > 0) {
        depths[k] = -row.values[(int) (k * 2654435761L % row.length)];
      }
      support += row.length;
      formula.exponentiate(row);
      kept += row.length;
      built.add(row.columns, row.values, row.length, shift);
    }
    return new Seeded(
        built.build(), new Facts(Vectors.positiveMedian(depths), support, support - kept));
  }

  /** Seeds again, with these potentials folded in. */
  void fold(double[] potentials) {
    close();
    scaled =
        new ScaledSeed(
            scaled.seed(),
            scaled.marginals(),
            scaled.sharpness(),
            scaled.rate(),
            potentials,
            scaled.single());
    seed();
  }

  ScaledSeed scaled() {
    return scaled;
  }

  Strips<Matrix> matrix() {
    return matrix;
  }

  /** How far a typical logarithm lies below its row's largest; NaN if none does. */
  double depth() {
    return Vectors.positiveMedian(facts.stream().mapToDouble(Facts::depth).toArray());
  }

  /** Whether the seed has no zeros at all. */
  boolean full() {
    return facts.stream().mapToLong(Facts::support).sum()
        == (long) instance.rows().size() * columns().size();
  }

  /** Whether the stored matrix has the seed's whole support. */
  boolean faithful() {
    return facts.stream().allMatch(strip -> strip.dropped == 0);
  }

  @Override
  public Marginal columns() {
    return instance.columns();
  }

  @Override
  public DualPoint at(double[] potentials) {
    ScaledSeed.Scaling scaling = scaled.scaling(potentials);
    if (scaling.spread() > scaled.reach()) {
      fold(potentials);
      scaling = scaled.scaling(potentials);
    }
    DualPoint.Sums found = sweep(scaling);
    for (int j = 0; j < potentials.length; j++) {
      found.columns[j] *= scaling.factors()[j];
    }
    return DualPoint.of(columns(), potentials, found);
  }

  private DualPoint.Sums sweep(ScaledSeed.Scaling scaling) {
    Pass.Adder<DualPoint.Sums, Matrix> step =
        (found, strip) ->
            strip.sweep(
                scaling.factors(),
                found.columns,
                (k, product) -> {
                  int row = strip.firstRow() + k;
                  double balancing = scaling.balancing(strip.rowNumber(k), product);
                  double mass = scaling.mass(row, balancing);
                  double potential = scaling.potential(row, balancing);
                  found.rowValue += scaling.rows().value(row, potential) - mass / scaling.rate();
                  return mass / product;
                });
    return matrix.reduce("iterate", DualPoint.Sums.pass(columns().size(), step));
  }

  @Override
  public Hessian hessian(DualPoint point, DualPoint earlier) {
    ScaledSeed.Scaling scaling = scaled.scaling(point.position());
    List<RowVectors> parts =
        matrix.reduce(
            "row scales", Pass.<Matrix, RowVectors>listing(strip -> rows(scaling, strip)));
    RowVectors rows =
        new RowVectors(
            Vectors.joined(parts, RowVectors::scales), Vectors.joined(parts, RowVectors::gains));
    return new DualHessian(columns(), point, matrix, scaling.factors(), rows, () -> {});
  }

  private static RowVectors rows(ScaledSeed.Scaling scaling, Matrix strip) {
    RowVectors rows = new RowVectors(new double[strip.rows()], new double[strip.rows()]);
    strip.sweep(
        scaling.factors(),
        new double[scaling.factors().length],
        (k, product) -> {
          int row = strip.firstRow() + k;
          double balancing = scaling.balancing(strip.rowNumber(k), product);
          double mass = scaling.mass(row, balancing);
          rows.scales[k] = scaling.rate() * mass / product;
          rows.gains[k] = scaling.gain(row, balancing, mass);
          return 0;
        });
    return rows;
  }

  @Override
  public void close() {
    matrix.close();
    seeded.close();
  }

  private record RowVectors(double[] scales, double[] gains) implements DualHessian.RowFactors {
    @Override
    public double scale(Matrix strip, int k) {
      return scales[strip.firstRow() + k];
    }

    @Override
    public double gain(Matrix strip, int k) {
      return gains[strip.firstRow() + k];
    }
  }
}
