package io.temperedot.internal.read.csv;

import java.util.Optional;

/** What the user says of CSV files. Whatever is empty is found from the data. */
public record CsvOptions(
    Optional<String> encoding,
    Optional<Character> separator,
    Optional<Character> decimal,
    Optional<Boolean> header) {
  /** Nothing is said. */
  public static final CsvOptions DETECT =
      new CsvOptions(Optional.empty(), Optional.empty(), Optional.empty(), Optional.empty());
}
