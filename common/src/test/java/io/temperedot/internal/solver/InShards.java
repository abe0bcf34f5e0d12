package io.temperedot.internal.solver;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Cloud;
import io.temperedot.internal.cost.point.SpatialOrder;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.RowCursor;
import io.temperedot.internal.cost.stored.SparseBuilder;
import io.temperedot.internal.cost.stored.SparseCosts;
import io.temperedot.internal.plan.Links;
import io.temperedot.internal.plan.Margin;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.PlanStrip;
import io.temperedot.internal.plan.Proof;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.problem.GivenShard;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.solver.exchange.DriverLimits;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.ThreadStrips;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Solves an ordinary problem in shards, and puts the answer together again. */
record InShards(Problem problem, boolean transposed, int[][] parts) {

  private record Part(
      int number,
      double[] weights,
      Optional<Constraints.Bounds> bounds,
      double[][] points,
      SparseCosts pairs,
      double[][] traits,
      double[][] amounts)
      implements GivenShard {
    @Override
    public long bytes() {
      return 1 << 20;
    }
  }

  private record Listed(List<Links> all) implements PlanStrip {
    @Override
    public Iterator<Links> links() {
      return all.iterator();
    }

    @Override
    public long bytes() {
      return 0;
    }
  }

  /** So little room on the driver that even a small problem is sampled and bundled. */
  static Solution solve(Problem problem, Settings.Builder settings) {
    return of(problem, 3)
        .solve(
            settings.build(),
            Optional.empty(),
            Observer.SILENT,
            columns -> new DriverLimits(12 * columns, columns / 2.0, columns));
  }

  static InShards of(Problem problem, int shards) {
    boolean transposed =
        problem.costs() instanceof Costs.Stored stored
            ? stored.transposed()
            : problem.constraints().budgets().isEmpty()
                && problem.targetWeights().length > problem.sourceWeights().length;
    int[] rows =
        IntStream.range(0, (transposed ? problem.targetWeights() : problem.sourceWeights()).length)
            .toArray();
    int[] order =
        problem.costs() instanceof Costs.Points points
            ? SpatialOrder.of(
                Cloud.of(transposed ? points.targets() : points.sources(), points.metric()), rows)
            : rows;
    long count = Math.min(shards, rows.length);
    return new InShards(
        problem,
        transposed,
        IntStream.range(0, (int) count)
            .mapToObj(
                k ->
                    Arrays.copyOfRange(
                        order,
                        (int) (k * (long) rows.length / count),
                        (int) ((k + 1L) * rows.length / count)))
            .toArray(int[][]::new));
  }

  Solution solve(
      Settings settings,
      Optional<Start> start,
      Observer observer,
      IntFunction<DriverLimits> rooms) {
    return joined(open(rooms).solve(settings, start, observer));
  }

  Session open(IntFunction<DriverLimits> rooms) {
    Strips<GivenShard> shards =
        Case.THREADS.of(IntStream.range(0, parts.length).mapToObj(this::part).toList());
    return new Session(
        frame().with(new Problem.ShardedSide(transposed, shards)), Case.THREADS, rooms);
  }

  /** The same as a solution whose rows are resident. */
  Solution joined(Solution solution) {
    Optional<int[]> marked =
        solution
            .marked()
            .map(InShards::list)
            .map(
                rows ->
                    IntStream.range(0, parts.length)
                        .flatMap(k -> Arrays.stream(rows.get(k).rows()).map(i -> parts[k][i]))
                        .sorted()
                        .toArray());
    return new Solution(
        solution.solver(),
        solution.remark(),
        solution.lambda(),
        solution.linkedPoints(),
        solution.iterations(),
        solution.costPasses(),
        solution.marginalError(),
        solution.errors(),
        solution.rescaling(),
        solution.strategy(),
        Optional.empty(),
        solution
            .plan()
            .map(
                plan ->
                    whole(
                        plan,
                        margin(list(plan.shardMargins().orElseThrow())),
                        marked.orElse(plan.bottleneck()))),
        solution
            .proof()
            .map(
                proof ->
                    new Proof(
                        proof.ofTargets(),
                        marked.orElse(proof.positions()),
                        proof.count(),
                        proof.weight(),
                        proof.reachableWeight())),
        solution.ledger(),
        solution.release());
  }

  private Problem frame() {
    Constraints all = problem.constraints();
    double[] none = {};
    Constraints.Bounds empty = new Constraints.Bounds(none, none);
    Costs costs =
        problem.costs() instanceof Costs.Points points
            ? new Costs.Points(
                transposed ? points.sources() : new double[0][],
                transposed ? new double[0][] : points.targets(),
                points.metric(),
                new Costs.Traits(
                    transposed ? points.traits().of(false) : new double[0][],
                    transposed ? new double[0][] : points.traits().of(true)))
            : problem.costs();
    return new Problem(
            transposed ? problem.sourceWeights() : none,
            transposed ? none : problem.targetWeights(),
            costs)
        .with(
            new Constraints(
                all.sources().map(given -> transposed ? given : empty),
                all.targets().map(given -> transposed ? empty : given),
                all.matching(),
                all.rule(),
                all.unmatchedPrice(),
                all.mass(),
                all.design(),
                all.budgets()));
  }

  private GivenShard part(int number) {
    int[] rows = parts[number];
    SparseBuilder pairs = new SparseBuilder(0, rows.length, 0, extras().length);
    double[][] points = {};
    double[][] traits = problem.costs().traits().of(transposed);
    if (problem.costs() instanceof Costs.Points all) {
      points =
          Arrays.stream(rows)
              .mapToObj(i -> (transposed ? all.targets() : all.sources())[i])
              .toArray(double[][]::new);
    } else {
      for (CostStrip strip : list(((Costs.Stored) problem.costs()).strips())) {
        for (RowCursor row = strip.cursor(); row.next(); ) {
          if (Arrays.binarySearch(rows, row.row()) >= 0) {
            IntStream.range(0, row.length())
                .boxed()
                .toList()
                .forEach(adder(pairs, row, extras().length));
            pairs.endRow();
          }
        }
      }
    }
    return new Part(
        number,
        Vectors.pick(transposed ? problem.targetWeights() : problem.sourceWeights(), rows),
        (transposed ? problem.constraints().targets() : problem.constraints().sources())
            .map(
                all ->
                    new Constraints.Bounds(
                        Vectors.pick(all.least(), rows), Vectors.pick(all.most(), rows))),
        points,
        pairs.build(),
        traits.length == 0
            ? traits
            : Arrays.stream(rows).mapToObj(i -> traits[i]).toArray(double[][]::new),
        problem.constraints().budgets().stream()
            .flatMap(all -> Arrays.stream(all.sources()))
            .map(column -> Vectors.pick(column, rows))
            .toArray(double[][]::new));
  }

  private double[][] extras() {
    return problem.costs() instanceof Costs.Stored stored
            && list(stored.strips()).get(0) instanceof SparseCosts edges
        ? edges.extras()
        : new double[0][];
  }

  private static Consumer<Integer> adder(SparseBuilder pairs, RowCursor row, int extras) {
    return k ->
        pairs.add(
            row.columns()[k],
            row.costs()[k],
            IntStream.range(0, extras)
                .mapToObj(extra -> new double[] {row.extra(extra, k)})
                .toArray(double[][]::new),
            0);
  }

  private static <S extends Strip> List<S> list(Strips<S> strips) {
    return ((ThreadStrips<S>) strips).toList();
  }

  private Margin margin(List<Margin> margins) {
    int size = Arrays.stream(parts).mapToInt(part -> part.length).sum();
    Margin all = new Margin(new double[size], new double[size], new double[size], new int[size]);
    for (int k = 0; k < parts.length; k++) {
      for (int i = 0; i < parts[k].length; i++) {
        all.weights()[parts[k][i]] = margins.get(k).weights()[i];
        all.masses()[parts[k][i]] = margins.get(k).masses()[i];
        all.potentials()[parts[k][i]] = margins.get(k).potentials()[i];
        all.links()[parts[k][i]] = margins.get(k).links()[i];
      }
    }
    return all;
  }

  private Plan whole(Plan plan, Margin rows, int[] bottleneck) {
    List<PlanStrip> strips = list(plan.strips());
    Strips<PlanStrip> renumbered =
        new Threads(1)
            .generate(
                parts.length,
                k -> {
                  List<Links> all = new ArrayList<>();
                  strips.get(k).links().forEachRemaining(all::add);
                  for (Links links : all) {
                    int[] own = transposed ? links.targets() : links.sources();
                    Arrays.setAll(own, at -> parts[k][own[at]]);
                  }
                  return new Listed(all);
                });
    return new Plan(
        renumbered,
        transposed ? plan.sources() : rows,
        transposed ? rows : plan.targets(),
        Optional.empty(),
        plan.nonzeros(),
        plan.totalMass(),
        plan.totalCost(),
        plan.expectedCost(),
        plan.measuredCost(),
        plan.divergence(),
        plan.objectiveValue(),
        plan.bound(),
        plan.price(),
        bottleneck);
  }
}
