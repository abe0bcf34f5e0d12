package io.temperedot.internal.option;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import java.util.ArrayList;
import java.util.List;

/** Refuses settings that no solver supports, and says what to give. */
final class Combinations {
  private Combinations() {}

  /** Checks each value, then the combination. */
  static Settings checked(Settings settings, Options given) {
    checkValues(settings);
    checkSpending(settings, given);
    checkLimits(settings, given);
    if (settings.solver() == Settings.Solver.SIMPLEX) {
      checkSimplex(settings, given);

    } else {
      checkTempered(settings);
    }
    return settings;
  }

  private static void checkValues(Settings settings) {
    Strength strength = settings.strength();
    if (!(settings.t() >= 0 && settings.t() < 2)) {
      throw new InvalidInput(
          "--t must be at least 0 and below 2, but is %s. Try 1.5.", settings.t());
    }
    if (!(strength.value() > 0 && Double.isFinite(strength.value()))) {
      throw new InvalidInput(
          "--%s must be a finite number above 0, but is %s.",
          Options.word(strength.getClass().getSimpleName()), strength.value());
    }
    if (!(settings.tolerance() > 0 && settings.tolerance() < 1)) {
      throw new InvalidInput(
          "--tolerance must be between 0 and 1, but is %s.", settings.tolerance());
    }
    if (settings.maxIterations() < 1) {
      throw new InvalidInput(
          "--max-iterations must be at least 1, but is %d.", settings.maxIterations());
    }
    double penalty = Math.min(settings.relaxSource(), settings.relaxTarget());
    if (!(penalty > 0)) {
      throw new InvalidInput(
          "--relax-source and --relax-target must be above 0, but one is %s.", penalty);
    }
  }

  private static void checkSpending(Settings settings, Options given) {
    List<Option> unsplit = List.of(Option.UNSPLIT);
    List<Option> both = List.of(Option.UNSPLIT, Option.BUDGET, Option.PAIR_MAX);
    given.refuse(
        unsplit,
        Option.STRENGTHS,
        "do not go together, as a tempered plan splits its sources. Give one");
    given.refuse(
        unsplit,
        List.of(Option.SOURCE_MIN, Option.SOURCE_MAX),
        "both set the sources' condition. Give one");
    given.refuse(
        both,
        List.of(Option.RELAX_SOURCE, Option.RELAX_TARGET),
        "do not go together. Let weight stay behind with --unmatched");
    given.refuse(both, List.of(Option.RADIUS), "do not go together. Give --links or --lambda");
    boolean simplex = settings.solver() == Settings.Solver.SIMPLEX;
    if (given.isOn(Option.UNSPLIT) && !simplex) {
      throw new InvalidInput("--unsplit gives no tempered plan. Leave out --solver.");
    }
    boolean entropic =
        settings.t() == 1
            && settings.solver() == Settings.Solver.EXACT
            && settings.strength() instanceof Strength.Lambda;
    if ((given.has(Option.BUDGET) || given.has(Option.PAIR_MAX))
        && !settings.sparse()
        && !entropic) {
      throw new InvalidInput(
          "--budget and --pair-max work with --solver simplex, with --solver exact --objective expected at a --t above 1, and with --solver exact --t 1 --lambda L. Give one of those.");
    }
  }

  /** The pairs of options that have no meaning together, and what to give instead. */
  private static void checkLimits(Settings settings, Options given) {
    for (Option limit : Option.values()) {
      if (limit.kind() == Option.Kind.LIMITS
          && given.isSet(limit)
          && settings.t() != 1
          && (settings.solver() == Settings.Solver.SINKHORN
              || settings.objective() == Settings.Objective.MEASURED)) {
        throw new InvalidInput(
            "%s works with --solver simplex, with --solver exact --objective expected, and at --t 1. Give one of those.",
            limit);
      }
    }
    List<Option> sources = List.of(Option.SOURCE_MIN, Option.SOURCE_MAX);
    List<Option> targets = List.of(Option.TARGET_MIN, Option.TARGET_MAX);
    List<Option> partial = List.of(Option.UNMATCHED, Option.MASS);
    List<Option> scaling = List.of(Option.NORMALIZE, Option.TEMPERED_WEIGHTS);
    given.refuse(
        sources, List.of(Option.RELAX_SOURCE), "both set the sources' condition. Give one");
    given.refuse(
        targets,
        List.of(Option.RELAX_TARGET, Option.TARGET_CAPACITY),
        "both set the targets' condition. Give one");
    given.refuse(
        List.of(Option.TARGET_CAPACITY),
        List.of(Option.RELAX_TARGET),
        "both set the targets' condition. Give one");
    given.refuse(
        List.of(Option.UNMATCHED),
        List.of(Option.MASS),
        "both say how much stays behind. Give one");
    given.refuse(
        partial,
        List.of(Option.RELAX_SOURCE, Option.RELAX_TARGET),
        "both let weight stay behind. Give one");
    for (List<Option> side : List.of(sources, targets)) {
      given.refuse(
          side,
          scaling,
          "do not go together, as bounds are in the unit of the weights as given. Scale the weights yourself");
    }
    String unmatched = Options.word(given.text(Option.UNMATCHED).orElse(""));
    if (given.has(Option.MASS) || unmatched.equals(Terms.FEWEST)) {
      given.refuse(
          partial,
          List.of(Option.RADIUS),
          "do not go together. Give --links, or --solver exact --lambda");
    }
  }

  private static void checkSimplex(Settings settings, Options given) {
    List<Option> shaping = new ArrayList<>(Option.STRENGTHS);
    shaping.addAll(List.of(Option.RELAX_SOURCE, Option.RELAX_TARGET));
    for (Option option : shaping) {
      if (given.has(option)) {
        throw new InvalidInput(
            "%s shapes a tempered plan, and the simplex gives the unregularised one. Leave it out, or give --solver exact.",
            option);
      }
    }
    if (settings.objective() == Settings.Objective.MEASURED) {
      throw new InvalidInput(
          "The simplex pays the expected cost. For --objective measured, give --solver exact.");
    }
  }

  private static void checkTempered(Settings settings) {
    boolean sinkhorn = settings.solver() == Settings.Solver.SINKHORN;
    if (sinkhorn && settings.strength() instanceof Strength.Radius) {
      throw new InvalidInput("--radius needs the exact solver. Leave out --solver sinkhorn.");
    }
    if (sinkhorn
        && settings.strength() instanceof Strength.Links
        && settings.t() != 1
        && !settings.confinedToSeed()) {
      throw new InvalidInput(
          "--links needs a seed with zeros, and this one has none: the expected seed has them at t"
              + " above 1, and the measured one at t below 1. Change --t, give --lambda, or leave out"
              + " --solver sinkhorn.");
    }
    if (!settings.balanced()
        && settings.t() != 1
        && (sinkhorn || settings.objective() == Settings.Objective.MEASURED)) {
      throw new InvalidInput(
          "--target-capacity, --relax-source and --relax-target work with --solver exact"
              + " --objective expected at any t, and with Sinkhorn at --t 1. This run has the %s"
              + " solver and the %s cost at t = %s.",
          Options.word(settings.solver()), Options.word(settings.objective()), settings.t());
    }
  }
}
