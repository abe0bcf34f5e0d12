package io.temperedot.internal.solve;

import io.temperedot.internal.candidate.Scene;
import io.temperedot.internal.candidate.Survey;
import io.temperedot.internal.cost.CostStrip;
import io.temperedot.internal.cost.RowCursor;
import io.temperedot.internal.dual.Curvature;
import io.temperedot.internal.dual.Dual;
import io.temperedot.internal.dual.Iterate;
import io.temperedot.internal.problem.Marginal;
import io.temperedot.internal.seed.ScaledSeed;
import io.temperedot.internal.strip.Matrix;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Tally;

/** The dual of scaling a seed. One evaluation is one Sinkhorn iteration's pass. */
final class SeedDual implements Dual, AutoCloseable {
  /**
   * A strip of the seed, each row with the shift that was taken off it.
   *
   * @param depth how far a typical logarithm lies below its row's largest
   * @param support how many entries are not zeros
   * @param dropped how many of those are too small to keep
   */
  private record Seeded(Matrix matrix, double depth, long support, long dropped) implements Strip {
    @Override
    public long bytes() {
      return matrix.bytes();
    }
  }

  private final Run run;
  private final Scene scene;
  private ScaledSeed scaled;
  private Strips<Seeded> seeded;
  private Strips<Matrix> matrix;
  private Tally facts;

  /** Seeds, with the given potentials folded in. */
  SeedDual(Run run, Scene scene, ScaledSeed scaled) {
    this.run = run;
    this.scene = scene;
    this.scaled = scaled;
    seed();
  }

  private void seed() {
    run.phase("seed");
    run.countPass();
    ScaledSeed formula = scaled;
    seeded = scene.costs().map("seed", strip -> seed(formula, strip));
    matrix = seeded.view(Seeded::matrix);
    Tally.Step<Seeded> step =
        (tally, strip) -> {
          tally.addRows(new double[] {strip.depth});
          tally.totals()[0] += (double) strip.support;
          tally.totals()[1] += (double) strip.dropped;
        };
    facts = seeded.reduce("count", Tally.pass(0, 0, 2, step));
    run.phase("solve");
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
    return new Seeded(built.build(), Survey.positiveMedian(depths), support, support - kept);
  }

  /** Seeds again, with these potentials folded in. */
  void fold(double[] potentials) {
    close();
    scaled =
        new ScaledSeed(
            scaled.seed(),
            scaled.sides(),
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
    return Survey.positiveMedian(facts.rows(0));
  }

  /** Whether the seed has no zeros at all. */
  boolean full() {
    return facts.totals()[0] == (double) scene.sides().rows().size() * columns().size();
  }

  /** Whether the stored matrix has the seed's whole support. */
  boolean faithful() {
    return facts.totals()[1] == 0;
  }

  @Override
  public Marginal columns() {
    return scene.sides().columns();
  }

  @Override
  public Iterate at(double[] potentials) {
    ScaledSeed.Scaling scaling = scaled.scaling(potentials);
    if (scaling.spread() > scaled.reach()) {
      fold(potentials);
      scaling = scaled.scaling(potentials);
    }
    Tally tally = sweep(scaling, false);
    double[] sums = tally.columns(0);
    for (int j = 0; j < sums.length; j++) {
      sums[j] *= scaling.factors()[j];
    }
    return Iterate.of(columns(), potentials, sums, tally.totals()[0]);
  }

  private Tally sweep(ScaledSeed.Scaling scaling, boolean withRows) {
    Tally.Step<Matrix> step =
        (tally, strip) -> {
          double[] factors = new double[withRows ? strip.rows() : 0];
          double[] gains = new double[factors.length];
          strip.sweep(
              scaling.factors(),
              tally.columns(0),
              (k, product) -> {
                int row = strip.firstRow() + k;
                double balancing = scaling.balancing(strip.rowNumber(k), product);
                double mass = scaling.mass(row, balancing);
                tally.totals()[0] +=
                    scaling.rows().value(row, scaling.potential(balancing)) - mass / scaling.rate();
                if (withRows) {
                  factors[k] = scaling.rate() * mass / product;
                  gains[k] = scaling.gain(balancing, mass);
                }
                return mass / product;
              });
          tally.addRows(factors, gains);
        };
    return matrix.reduce("iterate", Tally.pass(1, columns().size(), 1, step));
  }

  @Override
  public Curvature curvature(Iterate point, Iterate earlier) {
    ScaledSeed.Scaling scaling = scaled.scaling(point.potentials());
    Tally tally = sweep(scaling, true);
    return new Curvature(
        matrix, scaling.factors(), new RowVectors(tally.rows(0), tally.rows(1)), () -> {});
  }

  @Override
  public void close() {
    matrix.close();
    seeded.close();
  }

  private record RowVectors(double[] scales, double[] gains) implements Curvature.Rows {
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
