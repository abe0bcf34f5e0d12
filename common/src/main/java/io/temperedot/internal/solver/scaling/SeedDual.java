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
import io.temperedot.internal.solver.tempered.PlanCounts;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Matrix;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * The dual of scaling a seed. One evaluation is one Sinkhorn iteration's pass. It also bounds the
 * mass that the cut rows have lost at those potentials, and seeds again if that could matter.
 */
final class SeedDual implements Dual, AutoCloseable {
  /** The mass that is lost may be this share of the marginal error. */
  private static final double LOST = 0.1;

  /**
   * A strip of the seed, each row with the shift that was taken off it, and a bound on the entries
   * that it lacks.
   */
  private record Seeded(Matrix matrix, double[] lacking, Facts facts) implements Strip {
    @Override
    public long bytes() {
      return matrix.bytes() + 8L * lacking.length;
    }
  }

  /**
   * What is known of a strip.
   *
   * @param depth how far a typical logarithm lies below its row's largest
   * @param support how many entries are not zeros
   * @param dropped how many of those are too small to keep
   * @param cutRows how many rows are cut. Their zeros may not have been counted
   */
  private record Facts(double depth, long support, long dropped, int cutRows)
      implements Serializable {}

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
    Strips.Mapper<CostStrip, CostStrip> narrowing = scaled.narrowing(instance.geometry());
    seeded = instance.costs().map("seed", strip -> seed(formula, narrowing.apply(strip)));
    matrix = seeded.view(Seeded::matrix);
    facts = seeded.reduce("count", Pass.<Seeded, Facts>listing(Seeded::facts));
    progress.phase("solve");
  }

  private static Seeded seed(ScaledSeed formula, CostStrip strip) {
    Matrix.Builder built =
        new Matrix.Builder(
            strip.firstRow(), strip.rows(), formula.folded().length, formula.single());
    // Points are in spatial order, so the first rows would be no sample of all.
    int stride = strip.rows() / 255 + 1;
    double[] depths = new double[strip.rows() / stride + 1];
    long support = 0;
    long kept = 0;
    double[] lacking = new double[strip.rows()];
    int cutRows = 0;
    Row row = new Row();
    for (RowCursor costs = strip.cursor(); costs.next(); ) {
      double shift = formula.logs(costs, row);
      int k = costs.row() - strip.firstRow();
      if (k % stride == 0 && row.length > 0) {
        depths[k / stride] = -row.values[(int) (k * 2654435761L % row.length)];
      }
      support += row.length;
      int most = Strategy.mostEntriesOfCutRow(row.length);
      lacking[k] = formula.exponentiate(costs, row, true);
      cutRows += costs.isPartial() || (row.length <= most && lacking[k] > 0) ? 1 : 0;
      kept += row.length;
      built.add(row.columns, row.values, row.length, shift);
    }
    return new Seeded(
        built.build(),
        lacking,
        new Facts(Vectors.positiveMedian(depths), support, support - kept, cutRows));
  }

  /** Seeds again, with these potentials folded in. */
  void fold(double[] potentials) {
    close();
    scaled = scaled.at(potentials);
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

  /** The share of the rows that are cut. */
  double cutShare() {
    return (double) facts.stream().mapToInt(Facts::cutRows).sum() / instance.rows().size();
  }

  /** Whether the seed has no zeros at all. */
  boolean full() {
    return (scaled.seed().isEntropic() && instance.geometry().isComplete())
        || facts.stream().mapToLong(Facts::support).sum()
            == (long) instance.rows().size() * columns().size();
  }

  /** Whether the stored matrix has the seed's whole support. */
  boolean faithful() {
    return facts.stream().allMatch(strip -> strip.dropped == 0 && strip.cutRows == 0);
  }

  @Override
  public Marginal columns() {
    return instance.columns();
  }

  @Override
  public DualPoint at(double[] potentials) {
    ScaledSeed.Scaling scaling = scaled.scaling(potentials);
    if (scaling.spread() > ScaledSeed.REACH) {
      fold(potentials);
      scaling = scaled.scaling(potentials);
    }
    DualPoint.Sums found = sweep(scaling);
    for (int j = 0; j < potentials.length; j++) {
      found.columns[j] *= scaling.factors()[j];
    }
    DualPoint point = DualPoint.of(columns(), potentials, found);
    if (scaling.spread() > 1
        && !(found.lost <= LOST * point.error() * Arrays.stream(found.columns).sum())) {
      fold(potentials);
      return at(potentials);
    }
    return point;
  }

  /** What a cut row lacks of its product is less than if every column had an entry at the cut. */
  private DualPoint.Sums sweep(ScaledSeed.Scaling scaling) {
    double factors = Arrays.stream(scaling.factors()).sum();
    Pass.Adder<DualPoint.Sums, Seeded> step =
        (found, part) -> {
          Matrix strip = part.matrix;
          strip.sweep(
              scaling.factors(),
              found.columns,
              (k, product) -> {
                int row = strip.firstRow() + k;
                double balancing = scaling.balancing(strip.rowNumber(k), product);
                double mass = scaling.mass(row, balancing);
                double potential = scaling.potential(row, balancing);
                found.rowValue += scaling.rows().value(row, potential) - mass / scaling.rate();
                found.lost += mass * (part.lacking[k] * factors / product);
                return mass / product;
              });
        };
    return seeded.reduce("iterate", DualPoint.Sums.pass(columns().size(), step));
  }

  /** The sum of the rows' {@link PlanCounts#effectiveLinks}. */
  double effectiveLinks(double[] potentials) {
    double[] factors = scaled.scaling(potentials).factors();
    Pass.Adder<double[], Matrix> counter =
        (links, strip) -> {
          Row row = new Row();
          for (int k = 0; k < strip.rows(); k++) {
            strip.read(k, row);
            for (int at = 0; at < row.length; at++) {
              row.values[at] *= factors[row.columns[at]];
            }
            links[0] += PlanCounts.effectiveLinks(row);
          }
        };
    return matrix.reduce("count links", Pass.sums(1, counter))[0];
  }

  /** Each row's potential at these column potentials, by one pass. */
  double[] rowPotentials(double[] potentials) {
    ScaledSeed.Scaling scaling = scaled.scaling(potentials);
    return matrix.byRow(
        "row potentials",
        strip -> {
          double[] found = new double[strip.rows()];
          strip.sweep(
              scaling.factors(),
              new double[scaling.factors().length],
              (k, product) -> {
                found[k] = scaling.balancing(strip.rowNumber(k), product);
                return 0;
              });
          return found;
        });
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
