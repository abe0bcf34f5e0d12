package io.temperedot.internal.option;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Strength;
import java.util.stream.Stream;

/** Refuses settings that no solver supports, and says what to give. */
final class Combinations {
  private Combinations() {}

  /** Checks each value, then the combination. */
  static Settings checked(Settings settings, Options given) {
    checkValues(settings);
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

  private static void checkSimplex(Settings settings, Options given) {
    Stream.concat(Option.STRENGTHS.stream(), Stream.of(Option.RELAX_SOURCE, Option.RELAX_TARGET))
        .filter(given::has)
        .findFirst()
        .ifPresent(
            option -> {
              throw new InvalidInput(
                  "%s shapes a tempered plan, and the simplex gives the unregularised one. Leave it"
                      + " out, or give --solver exact.",
                  option);
            });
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
    if (settings.targetCapacity() && Double.isFinite(settings.relaxTarget())) {
      throw new InvalidInput(
          "--target-capacity and --relax-target both set the targets' condition. Give one.");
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
