package io.temperedot.internal.solver.tempered;

import io.temperedot.internal.cost.pricing.Pricer;
import io.temperedot.internal.marginal.Marginal;
import io.temperedot.internal.optim.CliqueSum;
import io.temperedot.internal.optim.Graph;
import io.temperedot.internal.optim.GraphHessian;
import io.temperedot.internal.optim.Hessian;
import io.temperedot.internal.plan.MassStrip;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Shard;
import io.temperedot.internal.problem.Sharded;
import io.temperedot.internal.regularizer.ClosedForm;
import io.temperedot.internal.regularizer.RowSlopes;
import io.temperedot.internal.regularizer.RowSolver;
import io.temperedot.internal.solver.NotConverged;
import io.temperedot.internal.solver.Progress;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Row;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The dual of a sparse tempered plan whose rows lie in shards. One pass gives its value, its
 * gradient, its Hessian as a graph on the columns, and the count of links. So a step of Newton's
 * method takes one pass, and its linear system none.
 */
public final class ShardDual {
  /** The Hessian has at most so many edges for each column, and so many more. */
  private static final int EDGES_PER_COLUMN = 64;

  private static final int EDGES = 200_000;

  /**
   * Near its goal, Newton's method cuts the error by this factor in far fewer passes than these.
   */
  private static final double CUT = 10;

  private static final int PASSES_PER_CUT = 9;

  /** A smaller error counts as near in any case. */
  private static final double NEAR = 1e-4;

  private final Sharded sharded;
  private final Settings settings;
  private final Progress progress;
  private final double[] optimum;
  private final double tolerance;

  /** The last pass, which is often asked for twice. */
  private @Nullable Evaluation last;

  /** Where the last step began. */
  private @Nullable ClosedForm earlier;

  private boolean insists;

  /** The error that the next passes must cut, and how many have failed to. */
  private double mark;

  private int idlePasses;

  private record Evaluation(ClosedForm form, double[] potentials, Sums sums) {}

  /**
   * Takes no pass yet.
   *
   * @param optimum the unregularised optimum's potentials, whose ties are counted; may be empty
   * @param tolerance reduced costs up to this are ties
   */
  ShardDual(
      Sharded sharded, Settings settings, Progress progress, double[] optimum, double tolerance) {
    this.sharded = sharded;
    this.settings = settings;
    this.progress = progress;
    this.optimum = optimum;
    this.tolerance = tolerance;
  }

  /** From now on, passes that leave the error nearly as it was end in {@link NotConverged}. */
  void insistOnProgress() {
    insists = true;
  }

  private void watch(double error, boolean sameForm) {
    boolean cut = !sameForm || error < Math.max(NEAR, mark / CUT);
    mark = cut ? error : mark;
    idlePasses = cut ? 0 : idlePasses + 1;
    if (insists && idlePasses == PASSES_PER_CUT) {
      throw new NotConverged(Remark.STALLED);
    }
  }

  /** The dual of one form. */
  Dual of(ClosedForm form) {
    return new Dual() {
      @Override
      public Marginal columns() {
        return form.marginals().columns();
      }

      @Override
      public DualPoint at(double[] potentials) {
        return DualPoint.of(columns(), potentials, sums(form, potentials).dual);
      }

      @Override
      public Hessian hessian(DualPoint point, DualPoint before) {
        Sums sums = sums(form, point.position());
        earlier = form.at(point.position());
        double[] totals = sums.slopes;
        return GraphHessian.of(
            sums.graph,
            Vectors.of(totals.length, j -> sums.surplus[j] + 1e-13 * totals[j]),
            Vectors.of(
                totals.length, j -> totals[j] > 0 ? point.sums()[j] / totals[j] : Double.NaN));
      }
    };
  }

  public PlanCounts count(Fit fit) {
    return sums((ClosedForm) fit.rule(), fit.potentials()).counts;
  }

  /** How much of the quota a plan takes. */
  double taken(Fit fit) {
    Sums sums = sums((ClosedForm) fit.rule(), fit.potentials());
    return sums.taken + sharded.outline().columns().taken(sums.dual.columns);
  }

  /** The plan's rows. The caller closes them. */
  public Strips<MassStrip> masses(Fit fit) {
    ClosedForm form = (ClosedForm) fit.rule();
    Pricer pricer = pricer(fit.potentials());
    return sharded
        .shards()
        .view(
            shard ->
                new MassStrip(0, shard.rows(), 0, () -> new TemperedShard(shard, pricer, form)));
  }

  private Pricer pricer(double[] potentials) {
    return sharded.outline().geometry().pricer(sharded.outline().columns().masked(potentials));
  }

  private Sums sums(ClosedForm form, double[] potentials) {
    boolean sameForm = last != null && last.form.isLike(form);
    if (last != null && sameForm && Arrays.equals(last.potentials, potentials)) {
      return last.sums;
    }
    progress.countPass();
    int width = potentials.length;
    Sweep sweep =
        new Sweep(
            form.at(potentials),
            pricer(potentials),
            earlier != null && form.isKinked() && earlier.isLike(form) ? earlier : null,
            PlanCounts.Columns.of(sharded.outline(), settings, optimum, tolerance),
            (EDGES + (double) EDGES_PER_COLUMN * width) / (double) sharded.rows());
    last = new Evaluation(form, potentials, sharded.shards().reduce("iterate", sweep));
    watch(DualPoint.of(form.marginals().columns(), potentials, last.sums.dual).error(), sameForm);
    return last.sums;
  }

  /** What a pass finds. */
  private static final class Sums implements Serializable {
    private static final long serialVersionUID = 1;

    final DualPoint.Sums dual;
    final PlanCounts counts = new PlanCounts();
    final Graph graph = new Graph();

    /** By column, the sum of its entries' derivatives, and the part that no row takes back. */
    final double[] slopes;

    final double[] surplus;

    /** How much of a quota the rows take. */
    double taken;

    Sums(int width) {
      dual = new DualPoint.Sums(width);
      slopes = new double[width];
      surplus = new double[width];
    }
  }

  private record Sweep(
      ClosedForm form,
      Pricer pricer,
      @Nullable ClosedForm earlier,
      PlanCounts.Columns columns,
      double edgesPerRow)
      implements Pass<Shard, Sums> {

    @Override
    public Sums start() {
      return new Sums(columns.repeats().length);
    }

    @Override
    public void add(Sums sums, Shard shard) {
      TemperedShard rows = new TemperedShard(shard, pricer, form);
      RowSolver before = earlier == null ? null : earlier.forRows(shard.marginal()).planner();
      Marginal side = shard.marginal().atPrice(form.marginals().price());
      CliqueSum hessian = new CliqueSum(shard.number());
      Row row = new Row();
      Row unused = new Row();
      double[] rowSums = new double[shard.rows()];
      double value = 0;
      for (int i = 0; i < shard.rows(); i++) {
        rows.read(i, row);
        value += rows.solver.value();
        row.addTo(sums.dual.columns);
        // A row's ties are among its links, at any λ.
        double least = Math.min(side.clamp(i, Double.POSITIVE_INFINITY), columns.leastReduced(row));
        rowSums[i] = sums.counts.addRow(row, side.weights()[i], 1, least, columns);
        if (before != null) {
          before.plan(i, rows.near.columns, rows.near.costs, rows.near.length, unused);
        }
        double slope = RowSlopes.of(rows.solver, row, before);
        row.addTo(sums.slopes);
        if (rows.solver.stiffness() > 0) {
          row.addTo(sums.surplus);
        } else if (slope > 0) {
          hessian.add(row.columns, row.values, row.length, 1 / slope);
        }
      }
      sums.dual.rowValue += value;
      sums.taken += side.taken(rowSums);
      sums.graph.addAll(
          hessian.thinned(sums.slopes.length, (int) Math.ceil(edgesPerRow * shard.rows())));
    }

    @Override
    public void merge(Sums earlier, Sums later) {
      earlier.dual.add(later.dual);
      earlier.counts.add(later.counts);
      earlier.graph.addAll(later.graph);
      Vectors.addInto(earlier.slopes, later.slopes);
      Vectors.addInto(earlier.surplus, later.surplus);
      earlier.taken += later.taken;
    }
  }
}
