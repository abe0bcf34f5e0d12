package io.temperedot.internal.read.side;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.batch.Batch;
import io.temperedot.internal.read.batch.PackedCoordinates;
import io.temperedot.internal.read.column.IdCandidate;
import io.temperedot.internal.read.id.IdIndex;
import io.temperedot.internal.read.id.Ids;
import io.temperedot.internal.read.id.PackedIds;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * What shows only in all rows of a side together. It is the same whether they are then collected,
 * left in shards or those of one group.
 *
 * @param digests in the order of the rows
 */
public record Survey(SideFormat format, List<Digest> digests) {
  /** A row that is named in a message, and how many coordinates it has. */
  record Witness(int row, List<String> ids, int width) implements Serializable {
    static Witness of(Batch rows, int row) {
      return new Witness(
          row,
          rows.ids().stream().map(ids -> Ids.textOf(ids.get(row))).toList(),
          rows.coordinates().width(row));
    }
  }

  /**
   * What the survey keeps of a batch.
   *
   * @param missing each candidate's first row without a value, or −1
   * @param total of the weights, or without those of the first coordinate
   * @param last that value in the last row
   * @param odd the first row that differs in width from the first, or else the first
   */
  public record Digest(
      int rows, int[] missing, double total, double last, Witness first, Witness odd, Witness end)
      implements Serializable {
    public static Digest of(SideFormat format, Batch rows) {
      PackedCoordinates points = rows.coordinates();
      int width = points.width(0);
      int odd =
          IntStream.range(0, rows.size())
              .filter(k -> points.width(k) != width)
              .findFirst()
              .orElse(0);
      double[] values =
          format.weight() != null
              ? rows.number(format.weight())
              : Vectors.of(
                  rows.size(), k -> width > 0 && odd == 0 ? points.values()[k * width] : 0);
      return new Digest(
          rows.size(),
          rows.ids().stream().mapToInt(PackedIds::firstMissing).toArray(),
          Arrays.stream(values).sum(),
          values[values.length - 1],
          Witness.of(rows, 0),
          Witness.of(rows, odd),
          Witness.of(rows, rows.size() - 1));
    }
  }

  public long size() {
    return digests.stream().mapToLong(Digest::rows).sum();
  }

  /**
   * Chooses the ids, and refuses a side that is at fault.
   *
   * @param suspects of a candidate's values, some among which are any that stand twice
   * @return the first candidate without a fault, or −1. Then the fault of one that is named for ids
   *     counts
   */
  public int check(IntFunction<PackedIds> suspects) {
    int chosen = -1;
    List<InvalidInput> faults = new ArrayList<>();
    for (int k = 0; k < format.ids().size() && chosen < 0; k++) {
      int candidate = k;
      Optional<InvalidInput> fault = missing(k).or(() -> repeated(suspects.apply(candidate)));
      chosen = fault.isEmpty() ? k : -1;
      if (format.ids().get(k).evidence() == IdCandidate.Evidence.NAME) {
        fault.ifPresent(faults::add);
      }
    }
    if (chosen < 0 && !faults.isEmpty()) {
      throw faults.get(0);
    }
    refuseTotalRow(chosen);
    checkTotal(chosen);
    checkWidths(chosen);
    return chosen;
  }

  /** Refuses a spreadsheet's row of totals, by its label in the k-th candidate. */
  public void refuseTotalRow(int k) {
    if (k >= 0 && format.spreadsheet() && size() > 1) {
      Digest last = digests.get(digests.size() - 1);
      SpreadsheetTotals.refuse(format.table(), "row", last.end.ids.get(k), last.last, total());
    }
  }

  private double total() {
    return digests.stream().mapToDouble(Digest::total).sum();
  }

  private Optional<InvalidInput> missing(int k) {
    long first = 0;
    for (Digest digest : digests) {
      if (digest.missing[k] >= 0) {
        return Optional.of(
            new InvalidInput(
                "%s, row %d of the data, column %s: an id is missing. Fill it in, or remove the row.",
                format.table(),
                first + digest.missing[k] + 1,
                Quoted.value(format.ids().get(k).name())));
      }
      first += digest.rows;
    }
    return Optional.empty();
  }

  private Optional<InvalidInput> repeated(PackedIds ids) {
    IdIndex seen = new IdIndex();
    for (int row = 0; row < ids.size(); row++) {
      if (seen.add(ids.get(row)) != row) {
        return Optional.of(Alignment.repeated(format.table(), ids.get(row)));
      }
    }
    seen.refuseTwins(format.table());
    return Optional.empty();
  }

  private void checkTotal(int chosen) {
    if (format.weight() != null && total() == 0) {
      throw new InvalidInput(
          "All weights in %s are 0, from id %s on. Give at least one a positive weight.",
          format.table(), name(digests.get(0).first, 0, chosen));
    }
    if (format.weight() != null && !Double.isFinite(total())) {
      throw new InvalidInput(
          "The weights in %s add up to more than a double holds. Scale them down.", format.table());
    }
  }

  private void checkWidths(int chosen) {
    Witness first = digests.get(0).first;
    long before = 0;
    for (Digest digest : digests) {
      Witness other = digest.first.width == first.width ? digest.odd : digest.first;
      if (other.width != first.width) {
        throw new InvalidInput(
            "In %s the vectors differ in length: id %s has %d coordinates and id %s has %d. Give"
                + " every point the same number.",
            format.table(),
            name(first, 0, chosen),
            first.width,
            name(other, before, chosen),
            other.width);
      }
      before += digest.rows;
    }
  }

  private static String name(Witness row, long before, int chosen) {
    return Quoted.value(chosen < 0 ? (Object) (before + row.row) : row.ids.get(chosen));
  }
}
