package io.temperedot.internal.read.csv;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.table.DecimalMark;
import io.temperedot.internal.read.table.Quoted;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * What stands above the data of a file. No row that could be data is ever passed over.
 *
 * @param titles how many rows, blank ones aside, come before the table
 * @param present whether the table's first row names the columns
 * @param names those names, or 1, 2, 3 and so on
 */
record Header(int titles, boolean present, List<String> names) implements Serializable {
  private static final int MAX_TITLES = 50;

  /**
   * @param known whether a column's name is one that the readers look for
   */
  static Header of(String file, Sample sample, Optional<Boolean> chosen, Predicate<String> known) {
    int titles = titles(sample, known);
    List<String> first = cells(sample.rows().get(titles));
    List<List<String>> below = sample.rows().stream().skip(titles + 1L).map(Header::cells).toList();
    // One flag serves all files of a run, so it leaves an unmistakable header alone.
    boolean present =
        (isWords(first) && first.stream().anyMatch(known))
            || chosen.orElseGet(() -> looksLikeNames(file, first, below, known));
    if (present) {
      return new Header(titles, true, first);
    }
    if (chosen.isEmpty() && isCountedColumns(first, below)) {
      throw new InvalidInput(
          "%s starts with the row %s, which looks like the column numbers that pandas writes."
              + " Remove that row; or, if it is data, give --header false.",
          file, Quoted.list(first));
    }
    return new Header(
        titles, false, IntStream.rangeClosed(1, first.size()).mapToObj(String::valueOf).toList());
  }

  /** How many rows, blank ones aside, come before the data. */
  int rows() {
    return titles + (present ? 1 : 0);
  }

  /** A row without the empty cells at its end. */
  static List<String> cells(String[] row) {
    return List.of(Arrays.copyOf(row, Records.width(row)));
  }

  private static int titles(Sample sample, Predicate<String> known) {
    List<String[]> rows = sample.rows();
    int width = sample.usualWidth();
    int last = Math.min(MAX_TITLES, rows.size() - 1);
    if (sample.separator() == ' ' && rows.get(0)[0].startsWith("#")) { // NumPy's comments.
      return (int) rows.stream().limit(last).takeWhile(row -> row[0].startsWith("#")).count();
    }
    int firstWords = -1;
    for (int k = 0; k <= last; k++) {
      List<String> row = cells(rows.get(k));
      if (!isWords(row)) {
        if (row.size() >= width || DecimalMark.isNumber(row.get(0))) {
          break;
        }
      } else if (row.size() >= width && !row.subList(1, row.size()).contains("")) {
        if (row.stream().anyMatch(known)) {
          return k;
        }
        firstWords = firstWords < 0 && !isTitle(row, width, known) ? k : firstWords;
      }
    }
    int titles = 0;
    while (titles < last && isTitle(cells(rows.get(titles)), width, known)) {
      titles++;
    }
    return Math.max(titles, firstWords);
  }

  private static boolean isTitle(List<String> row, int width, Predicate<String> known) {
    String first = row.get(0);
    return (first.startsWith("# ") && isWords(row) && row.size() != Math.max(2, width))
        || (row.size() == 1 && first.startsWith("sep="))
        || (row.size() == 1 && width > 1 && isWords(row) && !known.test(first));
  }

  private static boolean looksLikeNames(
      String file, List<String> row, List<List<String>> below, Predicate<String> known) {
    String corner = row.get(0);
    List<String> rest = row.subList(1, row.size());
    boolean textAfterCorner = rest.stream().anyMatch(Header::isText);
    if ((DecimalMark.isNumber(corner) && !textAfterCorner) || isPair(row, below, known)) {
      return false;
    }
    if (isWords(row) && (textAfterCorner || isText(corner))
        || row.stream().anyMatch(known)
        || (textAfterCorner && !DecimalMark.isNumber(corner))
        || (corner.isEmpty() && areNumberedLabels(rest, below))) {
      return true;
    }
    throw new InvalidInput(
        "%s starts with the row %s, which could be a header or data. Mend the row, or say which"
            + " with --header true or --header false.",
        file, Quoted.list(row));
  }

  /** Whether a row is two ids and a number, and one of the ids stands again below it. */
  private static boolean isPair(
      List<String> row, List<List<String>> below, Predicate<String> known) {
    return row.size() == 3
        && isText(row.get(1))
        && DecimalMark.isNumber(row.get(2))
        && row.stream().noneMatch(known)
        && below.stream()
            .anyMatch(
                other ->
                    other.size() == 3
                        && isText(other.get(1))
                        && other.get(0).equals(row.get(0)) != other.get(1).equals(row.get(1)));
  }

  /** 0, 1, 2 and so on, above rows in which every number has a fraction. */
  private static boolean isCountedColumns(List<String> row, List<List<String>> below) {
    return row.size() > 1 && !below.isEmpty() && countsFrom(0, row) && allFractions(below, 0);
  }

  /** Whether the numbers after an empty corner are labels, and not a row that lost a value. */
  private static boolean areNumberedLabels(List<String> labels, List<List<String>> below) {
    List<String> firstColumn = below.stream().map(row -> row.get(0)).toList();
    if (labels.stream().allMatch(DecimalMark::isNumber) && isWords(firstColumn)) {
      return firstColumn.stream().anyMatch(Header::isText);
    }
    return labels.stream().allMatch(label -> label.matches("\\d+"))
        && firstColumn.stream().allMatch(id -> id.matches("\\d+") || isText(id))
        && (countsFrom(0, labels)
            || countsFrom(1, labels)
            || firstColumn.stream().anyMatch(Header::isText)
            || Collections.indexOfSubList(labels, firstColumn) == 0
            || allFractions(below, 1));
  }

  private static boolean countsFrom(int first, List<String> row) {
    return IntStream.range(0, row.size())
        .allMatch(k -> row.get(k).equals(String.valueOf(first + k)));
  }

  private static boolean allFractions(List<List<String>> rows, int firstColumn) {
    return rows.stream()
        .flatMap(row -> row.stream().skip(firstColumn))
        .allMatch(cell -> cell.contains(".") || cell.contains(","));
  }

  private static boolean isWords(List<String> row) {
    return row.stream().noneMatch(DecimalMark::isNumber);
  }

  private static boolean isText(String cell) {
    return !DecimalMark.isNumber(cell) && !DecimalMark.isMissing(cell);
  }
}
