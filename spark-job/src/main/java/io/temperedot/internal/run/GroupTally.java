package io.temperedot.internal.run;

import io.temperedot.internal.read.table.Remarks;
import java.io.Serializable;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** What the driver learns of all groups. The tasks' tallies are merged as they arrive. */
final class GroupTally implements Serializable {
  private static final long serialVersionUID = 1;
  private static final int REMARKS_SHOWN = 5;

  long groups;
  long failed;
  long sources;
  long targets;

  /** The failed group whose name comes first, and how it ended. */
  final TreeMap<String, GroupOutcome> firstFailure = new TreeMap<>();

  /** Of the groups that did not fail, each figure where it is finite. */
  private final Map<String, Double> sums = new HashMap<>();

  private final Map<String, Double> maxima = new HashMap<>();
  private final Map<String, Set<String>> choices = new LinkedHashMap<>();

  /** How many groups have both sides, and how many of those say each of the first few sentences. */
  private long whole;

  private final TreeMap<String, Long> notes = new TreeMap<>();
  private final TreeMap<String, Long> warnings = new TreeMap<>();

  static GroupTally of(GroupRun.Ended group, List<String> keys, boolean inTask) {
    GroupTally tally = new GroupTally();
    tally.groups = 1;
    if (group.outcome().hasFailed()) {
      tally.failed = 1;
      tally.firstFailure.put(group.key().describe(keys), group.outcome());
      return tally;
    }
    group
        .outcome()
        .strategy()
        .forEach(
            (choice, made) ->
                tally.choices.put(
                    choice, Set.of(inTask && choice.equals("rows") ? "grouped" : made)));
    tally.sources = group.sources();
    tally.targets = group.targets();
    tally.sums.putAll(group.outcome().figures());
    tally.sums.values().removeIf(figure -> !Double.isFinite(figure));
    tally.maxima.putAll(tally.sums);
    if (group.sources() > 0 && group.targets() > 0) {
      tally.whole = 1;
      group.notes().forEach(note -> tally.notes.put(note, 1L));
      group.warnings().forEach(warning -> tally.warnings.put(warning, 1L));
    }
    return tally;
  }

  GroupTally plus(GroupTally more) {
    groups += more.groups;
    failed += more.failed;
    sources += more.sources;
    targets += more.targets;
    whole += more.whole;
    firstFailure.putAll(more.firstFailure);
    keepFirst(firstFailure, 1);
    more.sums.forEach((name, sum) -> sums.merge(name, sum, Double::sum));
    more.maxima.forEach((name, most) -> maxima.merge(name, most, Math::max));
    more.notes.forEach((note, count) -> notes.merge(note, count, Long::sum));
    more.warnings.forEach((warning, count) -> warnings.merge(warning, count, Long::sum));
    more.choices.forEach(
        (choice, made) -> choices.computeIfAbsent(choice, first -> new TreeSet<>()).addAll(made));
    keepFirst(notes, REMARKS_SHOWN);
    keepFirst(warnings, REMARKS_SHOWN);
    return this;
  }

  /** The sum of a figure; {@code absent} if no group has it. */
  double sum(String figure, double absent) {
    return sums.getOrDefault(figure, absent);
  }

  double max(String figure) {
    return maxima.getOrDefault(figure, 0.0);
  }

  /** For each choice of a method, all that the groups made. */
  Map<String, String> strategy() {
    Map<String, String> listed = new LinkedHashMap<>();
    choices.forEach((choice, made) -> listed.put(choice, String.join(", ", made)));
    return listed;
  }

  /** What all groups say stands as it would without groups. */
  Remarks remarks() {
    return new Remarks(said(notes), said(warnings));
  }

  private List<String> said(Map<String, Long> sentences) {
    return sentences.entrySet().stream()
        .map(said -> (said.getValue() == whole ? "" : "In some groups: ") + said.getKey())
        .toList();
  }

  private static void keepFirst(TreeMap<String, ?> entries, int count) {
    while (entries.size() > count) {
      entries.pollLastEntry();
    }
  }
}
