package io.temperedot.internal.verify;

import io.temperedot.internal.cluster.JavaSerialized;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.option.Terms;
import io.temperedot.internal.read.Group;
import io.temperedot.internal.read.GroupKey;
import io.temperedot.internal.read.Groups;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Workers;
import io.temperedot.internal.write.StoredResult;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/** Brings a result's rows together with the inputs that its proofs of optimality are about. */
public record Proofs(StoredResult result, SparkWorkers workers) {
  private static final int FAULTS_SHOWN = 5;

  /** About how large a row is on its way to the driver. */
  private static final int ROW_BYTES = 120;

  /** What is off in the proof of a single problem, a sentence each. */
  public List<String> faults(Loaded loaded) {
    return Optimality.faults(
        new Claims(result.summary()),
        loaded,
        gather(StoredRow.of(result, workers.session())),
        workers);
  }

  /** The same for groups. The small ones are checked in the tasks that hold their inputs. */
  public List<String> faults(Groups groups, Terms terms) {
    Claims claims = new Claims(result.summary());
    List<String> names = result.groupColumns();
    List<GroupKey> large = groups.large();
    JavaRDD<StoredRow> rows = StoredRow.of(result, workers.session());
    JavaRDD<Group> small = groups.small();
    int tasks = small.getNumPartitions();
    JavaRDD<StoredRow> beside =
        rows.filter(row -> !large.contains(row.group()))
            .mapToPair(row -> new Tuple2<>(row.group().partition(tasks), JavaSerialized.wrap(row)))
            .partitionBy(new HashPartitioner(tasks))
            .values()
            .map(JavaSerialized::unwrap);
    List<String> faults =
        new ArrayList<>(
            workers.collect(
                "check the groups",
                small.zipPartitions(
                    beside,
                    (inputs, stored) -> inTask(inputs, stored, claims, terms, names).iterator())));
    for (GroupKey key : large) {
      List<StoredRow> own = gather(rows.filter(row -> row.group().equals(key)));
      faults.addAll(
          ofGroup(key.describe(names), () -> groups.read(key), own, claims, terms, workers));
    }
    return faults.stream().limit(FAULTS_SHOWN).toList();
  }

  private List<StoredRow> gather(JavaRDD<StoredRow> rows) {
    List<StoredRow> all = new ArrayList<>();
    workers.gather(
        "read the result",
        rows,
        2 * ROW_BYTES * result.summary().path("nonzeros").asLong(),
        all::add);
    return all;
  }

  private static List<String> inTask(
      Iterator<Group> inputs,
      Iterator<StoredRow> stored,
      Claims claims,
      Terms terms,
      List<String> names) {
    Map<GroupKey, List<StoredRow>> byGroup = new HashMap<>();
    stored.forEachRemaining(
        row -> byGroup.computeIfAbsent(row.group(), key -> new ArrayList<>()).add(row));
    List<String> faults = new ArrayList<>();
    inputs.forEachRemaining(
        group -> {
          List<StoredRow> own = Objects.requireNonNullElse(byGroup.remove(group.key()), List.of());
          faults.addAll(
              ofGroup(
                  group.key().describe(names), group::load, own, claims, terms, new Threads(1)));
        });
    byGroup
        .keySet()
        .forEach(key -> faults.add("The inputs lack the group %s.".formatted(key.describe(names))));
    return faults.stream().limit(FAULTS_SHOWN).toList();
  }

  /** A group that was skipped has only its row among the groups, and nothing to prove. */
  private static List<String> ofGroup(
      String name,
      Supplier<Loaded> reader,
      List<StoredRow> own,
      Claims claims,
      Terms terms,
      Workers workers) {
    if (own.size() == 1 && own.get(0).kind() == StoredRow.Kind.GROUPS) {
      return List.of();
    }
    Loaded loaded = reader.get();
    return Optimality.faults(claims, loaded.with(terms.apply(loaded, note -> {})), own, workers)
        .stream()
        .map(fault -> "In the group %s: %s".formatted(name, fault))
        .toList();
  }
}
