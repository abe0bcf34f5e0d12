package io.temperedot.internal.verify;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * What a result's files were found to hold. The figures are recomputed, and NaN if the files could
 * not be read.
 *
 * @param faults what is off, a sentence each
 */
public record Verdict(
    List<String> faults, long nonzeros, double marginalError, double expectedCost) {

  public boolean passed() {
    return faults.isEmpty();
  }

  /** The same with further faults. */
  public Verdict with(List<String> more) {
    return new Verdict(
        Stream.concat(faults.stream(), more.stream()).toList(),
        nonzeros,
        marginalError,
        expectedCost);
  }

  /** The verdict in words. */
  public String message() {
    return passed()
        ? String.format(
            Locale.ROOT,
            "The plan holds: %,d non-zeros, marginal error %.2g, expected cost %.6g.",
            nonzeros,
            marginalError,
            expectedCost)
        : "The result does not hold. " + String.join(" ", faults);
  }
}
