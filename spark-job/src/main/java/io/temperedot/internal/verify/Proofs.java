package io.temperedot.internal.verify;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.option.Posed;
import io.temperedot.internal.option.Terms;
import io.temperedot.internal.read.Group;
import io.temperedot.internal.read.Groups;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.batch.Batch;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Workers;
import io.temperedot.internal.write.StoredResult;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;

/** Brings a result's rows together with the inputs that its proofs of optimality are about. */
public record Proofs(StoredResult result, SparkWorkers workers) {
  private static final int FAULTS_SHOWN = 5;

  /** The result's tables, to be read beside the groups of its inputs. */
  public List<JavaRDD<Batch>> tables() {
    return Stream.of(StoredTable.values()).map(table -> table.read(result, workers)).toList();
  }

  /** What is off in the proof of a single problem, a sentence each. */
  public List<String> faults(Posed posed) {
    List<Parts<Batch>> stored =
        tables().stream().<Parts<Batch>>map(rows -> new Parts.Spread<>(workers, rows)).toList();
    return Optimality.faults(
        new Claims(result.summary()),
        new StoredCentres(result, workers.session()).onto(GroupKey.NONE, posed),
        stored,
        workers);
  }

  /** The same for groups. The small ones are checked in the tasks that hold their inputs. */
  public List<String> faults(Groups groups, Terms terms) {
    Claims claims = new Claims(result.summary());
    List<String> names = result.groupColumns();
    Shared<StoredCentres> centres = workers.share(new StoredCentres(result, workers.session()));
    JavaRDD<String> inTasks =
        groups
            .small()
            .mapPartitions(
                own -> {
                  List<String> faults = new ArrayList<>();
                  while (own.hasNext() && faults.size() < FAULTS_SHOWN) {
                    faults.addAll(
                        ofGroup(own.next(), names, claims, terms, centres.get(), new Threads(1)));
                  }
                  return faults.iterator();
                });
    return Stream.concat(
            workers.collect("check the groups", inTasks).stream(),
            groups.large().stream()
                .flatMap(
                    group -> ofGroup(group, names, claims, terms, centres.get(), workers).stream()))
        .limit(FAULTS_SHOWN)
        .toList();
  }

  private static List<String> ofGroup(
      Group group,
      List<String> names,
      Claims claims,
      Terms terms,
      StoredCentres centres,
      Workers workers) {
    String name = group.key().describe(names);
    List<Boolean> has =
        group.beside().stream()
            .map(table -> table.sum("count the result's rows", rows -> (double) rows.size()) > 0)
            .toList();
    if (Arrays.stream(group.rows()).sum() == 0) {
      return List.of("The inputs lack the group %s.".formatted(name));
    }
    // A group that was skipped has only its row among the groups, and nothing to prove.
    if (has.indexOf(true) == StoredTable.GROUPS.ordinal()) {
      return List.of();
    }
    Remarks unheard = new Remarks();
    Loaded loaded = group.input().load(terms.needs(workers instanceof SparkWorkers), unheard);
    return Optimality.faults(
            claims,
            centres.onto(group.key(), Posed.of(loaded, terms, unheard)),
            group.beside(),
            workers)
        .stream()
        .map(fault -> "In the group %s: %s".formatted(name, fault))
        .toList();
  }
}
