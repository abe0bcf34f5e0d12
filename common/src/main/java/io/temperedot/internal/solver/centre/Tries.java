package io.temperedot.internal.solver.centre;

import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.solver.Session;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Releases;
import io.temperedot.internal.strip.Threads;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * Finds where the rounds start: it tries several starts on samples, and keeps the one that ends
 * cheapest.
 *
 * @param samples one for each set of points
 * @param least the share of an equal part that a centre must take; likewise the most
 */
public record Tries(List<Sample> samples, Metric metric, double least, double most, Search search) {
  /** A try ends at this gain, by which time it is clear how good it is. */
  private static final double ROUGH = 1e-4;

  private static final Settings SIMPLEX =
      Settings.builder().solver(Settings.Solver.SIMPLEX).build();

  /** How many starts are tried. */
  public int count() {
    long points = samples.stream().mapToLong(sample -> sample.points().length).sum();
    return search.tries() > 0
        ? search.tries()
        : Strategy.triesOfCentres(points, search.centres(), samples.get(0).points()[0].length);
  }

  /**
   * The centres that the best try ended at. If the samples have all points, they are those that it
   * began with, so that the rounds which follow tell the whole way.
   *
   * @param threads so many tries run side by side
   */
  public double[][] best(int threads, Observer observer) {
    Sample pooled = Sample.joined(samples, sample -> 1 / sample.total());
    SplittableRandom random = new SplittableRandom(search.seed());
    List<SplittableRandom> draws = Stream.generate(random::split).limit(count()).toList();
    double[][] best = {};
    double cheapest = Double.NaN;
    for (int first = 0; first < draws.size(); first += threads) {
      List<SplittableRandom> some = draws.subList(first, Math.min(draws.size(), first + threads));
      Thread caller = Thread.currentThread();
      Observer told = observer.within("start %d of %d".formatted(first + 1, draws.size()));
      List<Rounds> ended =
          (threads > 1 ? some.parallelStream() : some.stream())
              .map(
                  draw ->
                      attempt(
                          pooled.seeds(search.centres(), metric, draw),
                          pooled.whole(),
                          threads / some.size(),
                          Thread.currentThread().equals(caller) ? told : Observer.SILENT))
              .toList();
      for (Rounds rounds : ended) {
        if (!(rounds.cost() >= cheapest)) {
          cheapest = rounds.cost();
          best = rounds.centres();
        }
      }
    }
    return best;
  }

  private Rounds attempt(double[][] seeds, boolean whole, int threads, Observer observer) {
    if (whole && count() == 1) {
      return new Rounds(seeds, new double[0], new double[0], Double.NaN);
    }
    Rounds rounds = from(seeds, threads, observer);
    return whole ? new Rounds(seeds, rounds.costs(), rounds.seconds(), rounds.gain()) : rounds;
  }

  private Rounds from(double[][] start, int threads, Observer observer) {
    try (Releases releases = new Releases()) {
      List<Session> sessions =
          samples.stream()
              .map(
                  sample ->
                      LocalShards.forRounds(
                          sample.towards(start, metric, least, most),
                          new Threads(threads),
                          releases))
              .toList();
      return Rounds.take(
          Rounds.Sets.of(sessions, SIMPLEX), start, metric, search.rough(ROUGH), observer);
    }
  }
}
