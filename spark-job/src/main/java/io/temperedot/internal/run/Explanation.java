package io.temperedot.internal.run;

import io.temperedot.internal.cost.rule.CostRule;
import io.temperedot.internal.plan.Margin;
import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Proof;
import io.temperedot.internal.plan.Remark;
import io.temperedot.internal.plan.Solution;
import io.temperedot.internal.problem.Constraints;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.problem.Unsolvable;
import io.temperedot.internal.report.Numerals;
import io.temperedot.internal.strip.Pass;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Puts what a solver found into sentences. */
record Explanation(Problem problem, Settings settings) {
  private static final int NAMES_SHOWN = 5;

  /** At a potential of so many penalties, a relaxed point asks for less than a double holds. */
  private static final double UNDERFLOWING = 650;

  /** A count of links that misses the one asked for by more than this share is remarked on. */
  private static final double NEAR = 0.25;

  /** Solves, and refuses in words a problem that has no meaning. */
  <T> T refusing(Supplier<T> solver) {
    try {
      return solver.get();
    } catch (Unsolvable unsolvable) {
      throw refusal(unsolvable.fault());
    }
  }

  /** The verdict, with any caveat or remedy. */
  String of(Solution solution) {
    return switch (solution.status()) {
      case CONVERGED -> converged(solution, solution.plan().orElseThrow());
      case INFEASIBLE -> infeasible(solution, solution.proof().orElseThrow());
      case NOT_CONVERGED -> notConverged(solution);
    };
  }

  /** What a right run did that its user may not expect. */
  List<String> notes(Solution solution) {
    List<String> notes = new ArrayList<>();
    solution
        .rescaling()
        .ifPresent(
            scaled ->
                notes.add(
                    "The %s weights total %s, and were scaled to the other side's %s, since they differ by no more than a millionth."
                        .formatted(
                            scaled.ofTargets() ? "target" : "source",
                            number(scaled.given(), 17),
                            number(scaled.scaled(), 17))));
    long light =
        solution.plan().map(plan -> unserved(plan, false) + unserved(plan, true)).orElse(0L);
    if (light > 0) {
      notes.add(
          String.format(
              Locale.ROOT,
              "%,d points get no mass, because their weights are lost in the rounding of the total.",
              light));
    }
    return notes;
  }

  /** How many points of a side must have mass, and have none. */
  private long unserved(Plan plan, boolean ofTargets) {
    boolean free =
        ofTargets
            ? settings.targetCapacity() || Double.isFinite(settings.relaxTarget())
            : Double.isFinite(settings.relaxSource());
    if (free || problem.constraints().bounds(ofTargets).isPresent()) {
      return 0;
    }
    Margin side = ofTargets ? plan.targets() : plan.sources();
    Pass<Margin, double[]> counting = Pass.sums(1, (count, shard) -> count[0] += unserved(shard));
    return side.links().length > 0
        ? unserved(side)
        : (long) plan.shardMargins().orElseThrow().reduce("count", counting)[0];
  }

  private static int unserved(Margin side) {
    return (int)
        IntStream.range(0, side.links().length)
            .filter(k -> side.links()[k] == 0 && side.weights()[k] > 0)
            .count();
  }

  /** What a relaxed plan lost to underflow, if anything. */
  Optional<String> warning(Solution solution) {
    long lost =
        solution.plan().stream()
            .mapToLong(
                plan ->
                    lost(plan.sources(), settings.relaxSource())
                        + lost(plan.targets(), settings.relaxTarget()))
            .sum();
    return lost == 0
        ? Optional.empty()
        : Optional.of(
            String.format(
                Locale.ROOT,
                "%,d relaxed points get no mass, because theirs is too small for a double: their"
                    + " costs are hundreds of times the penalty. Raise --relax-source or"
                    + " --relax-target, or scale the costs down.",
                lost));
  }

  private static long lost(Margin side, double rho) {
    return IntStream.range(0, Double.isFinite(rho) ? side.links().length : 0)
        .filter(k -> side.links()[k] == 0 && side.potentials()[k] > UNDERFLOWING * rho)
        .count();
  }

  private InvalidInput refusal(Unsolvable.Fault fault) {
    if (fault instanceof Unsolvable.UnequalTotals totals) {
      return new InvalidInput(
          "The source weights total %s and the target weights %s%s. Give --normalize to scale both"
              + " to 1, --target-capacity if the target weights are upper bounds, or --relax-source"
              + " or --relax-target to let a side differ at a price.",
          apart(totals.sources(), totals.targets()),
          apart(totals.targets(), totals.sources()),
          settings.temperedWeights() ? ", after raising them to the power 2 - t" : "");
    }
    if (fault instanceof Unsolvable.Negative pair) {
      return new InvalidInput(
          "The cost from source %s to target %s is %s. Negative costs work at --t 1, with --solver"
              + " simplex, and with --solver exact --objective expected, where adding a constant"
              + " changes nothing. Use one of those, or shift the costs yourself.",
          problem.sourceName().apply(pair.source()),
          problem.targetName().apply(pair.target()),
          number(pair.cost()));
    }
    if (fault instanceof Unsolvable.FractionalLimit) {
      return new InvalidInput(
          "The column of --pair-max has fractions, but match counts whole partners. Round them down.");
    }
    if (fault instanceof Unsolvable.Gain gain) {
      return new InvalidInput(
          "--full needs costs of 0 or more, but a pair costs %s. Shift the costs, or give bounds in place of --full.",
          number(gain.cost()));
    }
    if (fault instanceof Unsolvable.Unbounded) {
      return new InvalidInput(
          "A pair that gains something joins two points without a maximum, so no plan is best. Give --source-max or --target-max.");
    }
    return new InvalidInput("The weights add up to more than a double holds. Scale them down.");
  }

  private String converged(Solution solution, Plan plan) {
    double links = (double) plan.nonzeros() / solution.linkedPoints();
    if (problem.constraints().matching()) {
      return "Found the best matching.";
    }
    if (solution.solver() == Settings.Solver.SIMPLEX) {
      return "Found the %s plan.%s"
          .formatted(
              problem.constraints().rule().maximize() ? "best" : "cheapest",
              solution.remark().map(this::whyVertex).orElse(""));
    }
    double each = Math.round(10 * links) / 10.0;
    String text =
        "Found a tempered plan, with %s %s a point.%s"
            .formatted(
                Numerals.readable(each), each == 1 ? "link" : "links", caveat(solution, links));
    boolean exact = settings.solver() == Settings.Solver.EXACT;
    if (exact && settings.confinedToSeed()) {
      text +=
          " The measured cost is not convex below t = 1: this is a local optimum, on the seed's"
              + " support.";
    }
    double pairs = (double) problem.sourceWeights().length * problem.targetWeights().length;
    if (!exact && settings.t() != 1 && plan.nonzeros() > pairs / 2) {
      text +=
          (" The seed keeps %d%% of all pairs; the exact solver (--solver exact --links K, at t"
                  + " above 1) gives sparser plans.")
              .formatted(Math.round(100 * plan.nonzeros() / pairs));
    }
    return text;
  }

  private String whyVertex(Remark remark) {
    String asked = number(settings.strength().value());
    return " This is the simplex plan, since "
        + (remark == Remark.VERTEX_FOR_TIES
            ? "ties or repeated points give any tempered plan over three times --links " + asked
            : "no plan has fewer links than --links " + asked + " asks for")
        + ". Give --solver exact for the tempered one.";
  }

  private String caveat(Solution solution, double links) {
    String remark = solution.remark().map(this::remark).orElse("");
    if (!(settings.strength() instanceof Strength.Links asked)) {
      return remark;
    }
    if (!settings.confinedToSeed() && !settings.sparse()) {
      return " Plans at this t are dense, so --links counts effective links, (Σ mass)²/Σ mass²."
          + remark;
    }
    if (Math.abs(links / asked.value() - 1) <= NEAR) {
      return "";
    }
    if (links < asked.value()) {
      return " There are too few pairs for --links %s.".formatted(number(asked.value()));
    }
    String why = settings.confinedToSeed() ? " No sparser seed holds a plan." : remark;
    return " --links %s cannot be had.%s".formatted(number(asked.value()), why);
  }

  private String remark(Remark remark) {
    return switch (remark) {
      case FEWEST_LINKS ->
          " The count stops falling there as λ grows: ties, or the weights, set a floor.";
      case RADIUS_SLACK ->
          " The divergence stops growing below the radius, so the bound does not bind.";
      default ->
          settings.strength() instanceof Strength.Radius
              ? " The allowed pairs hold no plan within the radius; this one is the nearest found."
              : " The allowed pairs give no more.";
    };
  }

  /** Why no plan exists, on the seed's support or else on any allowed pairs. */
  private String infeasible(Solution solution, Proof proof) {
    if (solution.remark().isPresent()) {
      return ("The seed at λ = %s holds no plan: %s The exact solver (--solver exact --objective"
              + " expected) needs no feasible seed; or lower --lambda, or give --solver sinkhorn"
              + " --links K to search for it.")
          .formatted(number(solution.lambda(), 6), fact(proof));
    }
    return "No plan exists: " + fact(proof) + " " + remedy(proof);
  }

  /** Names the options that would help. */
  private String remedy(Proof proof) {
    Constraints constraints = problem.constraints();
    CostRule rule = constraints.rule();
    boolean calipers = rule.pairs() != null && rule.pairs().calipers().length > 0;
    String pairs =
        Double.isInfinite(rule.limit())
            ? calipers ? "widen --caliper" : "allow more pairs"
            : rule.maximize() ? "lower --min-score" : "raise --max-cost";
    pairs += rule.most().isSet() && proof.reachableWeight() > 0 ? " or raise --pair-max" : "";
    boolean bounded = constraints.sources().isPresent() || constraints.targets().isPresent();
    if (constraints.mass().isPresent()) {
      return "Change --mass or the bounds, or %s.".formatted(pairs);
    }
    if (proof.reachableWeight() == 0) {
      // More room elsewhere cannot help a point that has no pair.
      String otherwise =
          proof.ofTargets()
              ? bounded ? "lower --target-min" : "give --relax-target or --target-capacity"
              : bounded ? "give --unmatched fewest" : "give --unmatched fewest or --relax-source";
      return "%s%s, or %s."
          .formatted(Character.toUpperCase(pairs.charAt(0)), pairs.substring(1), otherwise);
    }
    if (proof.ofTargets() && bounded) {
      return "Lower --target-min, raise --source-max, or %s.".formatted(pairs);
    }
    if (bounded) {
      return "Give --unmatched fewest to let sources fall short, raise --target-max, or %s."
          .formatted(pairs);
    }
    return settings.targetCapacity()
        ? "Raise the capacities, %s, or give --relax-source or --unmatched fewest.".formatted(pairs)
        : "Change the weights, %s, or give --unmatched fewest, or --relax-source and --relax-target."
            .formatted(pairs);
  }

  private String fact(Proof proof) {
    IntFunction<String> name = proof.ofTargets() ? problem.targetName() : problem.sourceName();
    long count = proof.count();
    String needed = apart(proof.weight(), proof.reachableWeight());
    String reachable = apart(proof.reachableWeight(), proof.weight());
    String names =
        Arrays.stream(proof.positions())
            .limit(NAMES_SHOWN)
            .mapToObj(name)
            .collect(Collectors.joining(", "));
    String side = proof.ofTargets() ? "target" : "source";
    String other = proof.ofTargets() ? "source" : "target";
    String them = count == 1 ? "it" : "them";
    String verb =
        problem.constraints().sources().isPresent() || problem.constraints().targets().isPresent()
            ? "need"
            : "weigh";
    String subject =
        count == 1
            ? "%s %s %ss".formatted(side, names, verb)
            : "%s %ss (%s%s) %s"
                .formatted(count, side, names, count > NAMES_SHOWN ? ", ..." : "", verb);
    if (problem.constraints().mass().isPresent()) {
      return "at --mass %s, %s %s, but only %s can be moved."
          .formatted(
              number(problem.constraints().mass().getAsDouble()), subject, needed, reachable);
    }
    String partners =
        proof.reachableWeight() == 0
            ? "no %s is linked to %s".formatted(other, them)
            : "the %ss linked to %s have only %s".formatted(other, them, reachable);
    return "%s %s, but %s.".formatted(subject, needed, partners);
  }

  private String notConverged(Solution solution) {
    Remark cause = solution.remark().orElse(Remark.STALLED);
    if (cause == Remark.UNRESOLVED) {
      return "Not converged: some mass must pay costs so much larger than the others that doubles"
          + " round the others away. Write a forbidden pair as inf or leave it out, or lower the"
          + " largest costs to within about a billion times the ones that matter.";
    }
    String reached =
        "Not converged: the marginal error is %s after %s iterations"
            .formatted(number(solution.marginalError(), 3), solution.iterations());
    String tolerance = number(settings.tolerance());
    if (cause == Remark.OUT_OF_ITERATIONS) {
      return "%s, at a tolerance of %s. Raise --max-iterations or --tolerance."
          .formatted(reached, tolerance);
    }
    return ("%s, and it has stopped falling. Raise --tolerance above %s, or ask for a smoother plan:"
            + " more --links, a smaller --lambda%s. --solver simplex gives the unregularised optimum.")
        .formatted(reached, tolerance, settings.t() == 1.5 ? "" : ", or a --t nearer to 1.5");
  }

  /** A number with enough digits to tell it from another. */
  private static String apart(double value, double other) {
    return number(value).equals(number(other)) ? number(value, 17) : number(value);
  }

  /** A number with up to nine digits, and no more than it needs. */
  private static String number(double value) {
    return number(value, 9);
  }

  private static String number(double value, int digits) {
    return Numerals.plain(value, digits);
  }
}
