package io.temperedot.internal.run;

import java.util.LinkedHashMap;
import java.util.Map;

/** Adds up the time spent in each phase. Phases may recur. */
final class PhaseClock {
  private final long start = System.nanoTime();
  private final Map<String, Long> nanos = new LinkedHashMap<>();
  private String phase = "read";
  private long since = start;

  void turnTo(String next) {
    long now = System.nanoTime();
    nanos.merge(phase, now - since, Long::sum);
    phase = next;
    since = now;
  }

  /** Seconds by phase so far, and their "total". */
  Map<String, Double> seconds() {
    turnTo(phase);
    Map<String, Double> seconds = new LinkedHashMap<>();
    nanos.forEach((name, spent) -> seconds.put(name, toSeconds(spent)));
    seconds.put("total", toSeconds(since - start));
    return seconds;
  }

  private static double toSeconds(long nanos) {
    return Math.round(nanos / 1e6) / 1e3;
  }
}
