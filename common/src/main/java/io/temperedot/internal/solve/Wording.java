package io.temperedot.internal.solve;

import io.temperedot.internal.plan.Plan;
import io.temperedot.internal.plan.Proof;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Sides;
import io.temperedot.internal.problem.Strength;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.Collectors;

/** The verdicts, in sentences. */
record Wording(Problem problem, Settings settings) {
  private static final int NAMES_SHOWN = 5;

  /** A number with up to nine digits, and no more than it needs. */
  static String number(double value) {
    return number(value, 9);
  }

  private static String number(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal rounded = new BigDecimal(value).round(new MathContext(digits)).stripTrailingZeros();
    return Math.abs(value) >= 1e-4 && Math.abs(value) < 1e12
        ? rounded.toPlainString()
        : rounded.toString().toLowerCase(Locale.ROOT);
  }

  String converged(Plan plan, Sides sides, double error, List<String> notes) {
    double links = (double) plan.nonzeros() / sides.larger();
    StringBuilder text =
        new StringBuilder(
            String.format(
                Locale.ROOT,
                "Converged to a marginal error of %s, with %s links a point.",
                number(error, 2),
                number(links, 3)));
    String caveats = String.join("", notes);
    boolean exact = settings.solver() == Settings.Solver.EXACT;
    boolean measured = settings.objective() == Settings.Objective.MEASURED;
    boolean bySeed = settings.t() != 1 && (!exact || (measured && settings.t() < 1));
    if (settings.strength() instanceof Strength.Links asked) {
      if (!bySeed && !SparseExact.applies(settings)) {
        text.append(
                " Plans at this t are dense, so --links counts effective links, (Σ mass)²/Σ mass².")
            .append(caveats);
      } else if (Math.abs(links / asked.value() - 1) > 0.25) {
        text.append(" --links ").append(number(asked.value())).append(" cannot be had.");
        if (links < asked.value()) {
          text.append(" The allowed pairs give no more.");
        } else {
          text.append(bySeed ? " No sparser seed holds a plan." : caveats);
        }
      }
    } else {
      text.append(caveats);
    }
    if (exact && measured && settings.t() < 1) {
      text.append(
          " The measured cost is not convex below t = 1: this is a local optimum, on the seed's support.");
    }
    double pairs = (double) sides.rows().size() * sides.columns().size();
    if (!exact && settings.t() != 1 && plan.nonzeros() > pairs / 2) {
      text.append(" The seed keeps ")
          .append(Math.round(100 * plan.nonzeros() / pairs))
          .append(
              "% of all pairs; the exact solver (--solver exact --links K, at t above 1) gives sparser plans.");
    }
    return text.toString();
  }

  /** Why no plan exists, on the seed's support or else on any allowed pairs. */
  String infeasible(Proof proof, boolean seedOnly, double lambda) {
    IntFunction<String> name = proof.ofTargets() ? problem.targetName() : problem.sourceName();
    int count = proof.positions().length;
    String names =
        Arrays.stream(proof.positions())
            .limit(NAMES_SHOWN)
            .mapToObj(name)
            .collect(Collectors.joining(", "));
    String side = proof.ofTargets() ? "target" : "source";
    String other = proof.ofTargets() ? "source" : "target";
    String subject =
        count == 1
            ? side + " " + names + " weighs "
            : count
                + " "
                + side
                + "s ("
                + names
                + (count > NAMES_SHOWN ? ", ..." : "")
                + ") weigh ";
    String them = count == 1 ? "it" : "them";
    String partners =
        proof.reachableWeight() == 0
            ? "no " + other + " is linked to " + them
            : "the "
                + other
                + "s linked to "
                + them
                + " have only "
                + number(proof.reachableWeight());
    String fact = subject + number(proof.weight()) + ", but " + partners + ".";
    if (seedOnly) {
      return "The seed at λ = "
          + number(lambda, 6)
          + " holds no plan: "
          + fact
          + " The exact solver (--solver exact --objective expected) needs no feasible seed; or lower --lambda, or give --solver sinkhorn --links K to search for it.";
    }
    return "No plan exists: "
        + fact
        + (settings.targetCapacity()
            ? " Raise the capacities, allow more pairs, or give --relax-source."
            : " Allow more pairs, change the weights, or give --relax-source and --relax-target.");
  }

  String notConverged(Run run) {
    String reached =
        "Not converged: the marginal error is "
            + number(run.error(), 3)
            + " after "
            + run.iterations()
            + " iterations";
    return run.exhausted()
        ? reached
            + ", at a tolerance of "
            + number(settings.tolerance())
            + ". Raise --max-iterations or --tolerance."
        : reached
            + ", and it has stopped falling. Raise --tolerance above "
            + number(settings.tolerance())
            + ", or ask for a smoother plan: more --links, a smaller --lambda, or a --t nearer to 1.5.";
  }

  InvalidInput negative(int source, int target, double cost) {
    return new InvalidInput(
        "The cost from source %s to target %s is %s. Negative costs work at --t 1, and with --solver exact"
            + " --objective expected, where adding a constant changes nothing. Use one of those, or shift the costs yourself.",
        problem.sourceName().apply(source), problem.targetName().apply(target), number(cost));
  }
}
