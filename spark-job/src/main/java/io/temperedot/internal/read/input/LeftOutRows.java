package io.temperedot.internal.read.input;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.read.table.Scan;
import io.temperedot.internal.read.table.Selection;
import io.temperedot.internal.read.table.Table;
import io.temperedot.internal.read.table.TableCursor;
import java.io.Serializable;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;

/** Tells of the rows of one table that neither the source's condition nor the target's takes. */
final class LeftOutRows {
  private static final Pattern LITERAL = Pattern.compile("'([^']*)'|\"([^\"]*)\"");

  /**
   * @param nearMiss a value that a condition would name but for its case or spaces; else empty
   */
  private record Count(long rows, String nearMiss) implements Serializable {}

  private LeftOutRows() {}

  /** Costs one job, if the sides are from one table. */
  static void remark(SparkWorkers workers, Inputs inputs, List<String> chosen, Remarks remarks) {
    if (!(inputs.source().orElse(null) instanceof Origin.Filtered source
        && inputs.target().orElse(null) instanceof Origin.Filtered target
        && areOne(source.whole(), target.whole()))) {
      return;
    }
    String either = "(" + source.condition() + "\n) OR (" + target.condition() + "\n)";
    Table whole = Tables.open(workers, source.whole(), inputs.csv(), chosen);
    Table left = whole.where(workers, source.option(), "NOT coalesce(" + either + ", false)");
    if (left.isUnsteady()) {
      return;
    }
    int[] texts = left.positions(k -> left.columns().get(k).isWords() && left.isChosenBy(k));
    Set<String> literals =
        LITERAL
            .matcher(either)
            .results()
            .map(found -> found.group(found.group(1) == null ? 2 : 1))
            .collect(Collectors.toSet());
    Scan scan = new Scan(workers, left, new Selection(texts, new int[0]));
    List<Count> counts =
        workers.collect(
            "read " + whole.name(), scan.batches(rows -> count(rows, texts.length, literals)));
    long rows = counts.stream().mapToLong(Count::rows).sum();
    if (rows > 0) {
      remarks.note(
          "Of %s, %,d row(s) meet neither --source-where nor --target-where, and are left out.",
          whole.name(), rows);
    }
    for (Count count : counts) {
      if (!count.nearMiss.isEmpty()) {
        remarks.warn(
            "%s has rows with %s, which neither condition takes, though it differs from a value there only in case or spaces. Mend it, or compare lower(trim(COLUMN)) in --source-where and --target-where.",
            whole.name(), Quoted.value(count.nearMiss));
        return;
      }
    }
  }

  private static boolean areOne(Origin one, Origin other) {
    return one instanceof Origin.Frame first && other instanceof Origin.Frame second
        ? first.rows().sameSemantics(second.rows())
        : one.equals(other);
  }

  private static Count count(TableCursor rows, int texts, Set<String> literals) {
    long count = 0;
    String nearMiss = "";
    for (; rows.next(); count++) {
      for (int k = 0; k < texts && nearMiss.isEmpty(); k++) {
        if (rows.id(k) instanceof String value && isNear(value, literals)) {
          nearMiss = value;
        }
      }
    }
    return new Count(count, nearMiss);
  }

  private static boolean isNear(String value, Set<String> literals) {
    String bare = StringUtils.deleteWhitespace(value);
    return !literals.contains(value)
        && literals.stream().map(StringUtils::deleteWhitespace).anyMatch(bare::equalsIgnoreCase);
  }
}
