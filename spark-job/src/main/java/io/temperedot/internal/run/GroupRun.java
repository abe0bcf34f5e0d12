package io.temperedot.internal.run;

import io.temperedot.internal.cluster.Parts;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.option.Posed;
import io.temperedot.internal.option.Terms;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.read.Group;
import io.temperedot.internal.read.Groups;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.Needs;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.report.Listing;
import io.temperedot.internal.report.Numerals;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.write.ResultFrames;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/**
 * One job for many groups. The small ones are solved inside tasks and never touch the driver. Each
 * large one is then solved across the cluster, like a problem without groups.
 */
public final class GroupRun {
  private static final List<String> COUNTS = List.of("nonzeros", "rounds");

  /** What is done with one group. It may refuse the group as {@link InvalidInput}. */
  public interface Job extends Serializable {
    GroupOutcome run(GroupKey key, Posed posed, Site site);
  }

  /** A group after its job. */
  public record Ended(
      GroupKey key,
      long sources,
      long targets,
      GroupOutcome outcome,
      List<String> notes,
      List<String> warnings)
      implements Serializable {
    public double lambda() {
      return outcome.figure("lambda");
    }
  }

  /** The groups after a job: the small ones on the executors, and the large ones here. */
  public record Results(JavaRDD<Ended> small, List<Ended> large, GroupTally tally) {}

  private final Run run;
  private final Needs needs;
  private final Groups groups;
  private final List<String> keys;
  private final List<String> figures;

  /**
   * Reads the inputs.
   *
   * @param figures the names of the numbers in each group's row
   * @param taken the names of the columns of any other tables
   */
  public GroupRun(
      Run run, Settings settings, Needs needs, List<String> figures, Stream<String> taken) {
    this.run = run;
    this.needs = needs;
    this.figures = figures;
    groups = run.read(run.options(), reader -> reader.groups(settings.sparse(), List.of()));
    keys = List.of(groups.keys().fieldNames());
    List<String> own = new ArrayList<>(List.of("status", "sources", "targets", "message"));
    Stream.concat(figures.stream(), taken).forEach(own::add);
    refuseTaken(run.options().has(Option.ACROSS) ? Option.ACROSS : Option.BY, keys, own);
  }

  /** Refuses a grouping column that has the name of one of the output's own. */
  public static void refuseTaken(Option option, List<String> keys, List<String> own) {
    for (String name : keys) {
      if (own.stream().anyMatch(name::equalsIgnoreCase)) {
        throw new InvalidInput(
            "The output has a column '%s' of its own, so %s cannot name one. Rename it in the input.",
            name, option);
      }
    }
  }

  /**
   * Whether the options ask for groups. Refuses those that have no meaning with them, or without.
   */
  public static boolean isAsked(Options options) {
    options.isAlternative(Option.FAILED_GROUPS);
    if (options.has(Option.FAILED_GROUPS) && !options.has(Option.BY)) {
      throw new InvalidInput(
          "%s needs %s. Give it, or leave both out.", Option.FAILED_GROUPS, Option.BY);
    }
    options.refuse(
        List.of(Option.BY),
        List.of(Option.CHECKPOINT, Option.WARM_START),
        "do not go together, as each group is solved from nothing. Leave out the second");
    return options.has(Option.BY);
  }

  public Groups groups() {
    return groups;
  }

  /** The small groups after a job, which runs whenever they are computed. */
  public JavaRDD<Ended> inTasks(Job job) {
    Terms terms = run.terms();
    List<String> names = keys;
    return groups
        .small()
        .map(
            group -> {
              try (Site site = Site.inTask()) {
                return end(group, job, terms, Needs.RESIDENT, site, names);
              }
            });
  }

  /** The large groups after a job. */
  public List<Ended> acrossCluster(Job job) {
    return groups.large().stream()
        .map(group -> end(group, job, run.terms(), needs, run.site(Observer.SILENT), keys))
        .toList();
  }

  /** Makes something of a group that has this name. */
  interface Reader<T> extends Serializable {
    T read(String name, Posed posed);
  }

  /** Merges something of each small group. One that is at fault ends the run. */
  <T> T overSmall(String job, Pass.Starter<T> none, Reader<T> reader, Parts.Merger<T> merger) {
    Terms terms = run.terms();
    List<String> names = keys;
    JavaRDD<T> byTask =
        groups
            .small()
            .mapPartitions(
                own -> {
                  T all = none.start();
                  while (own.hasNext()) {
                    Group group = own.next();
                    all =
                        merger.merge(
                            all,
                            reader.read(
                                group.key().describe(names),
                                posed(group, terms, Needs.RESIDENT, names)));
                  }
                  return List.of(all).iterator();
                });
    return new Parts.Spread<>(run.workers(), byTask).reduce(job, all -> all, merger);
  }

  /** The large groups by their names, likewise. */
  Map<String, Posed> posedLarge() {
    Map<String, Posed> all = new TreeMap<>();
    groups
        .large()
        .forEach(
            group -> all.put(group.key().describe(keys), posed(group, run.terms(), needs, keys)));
    return all;
  }

  /** What the readers say is heard when the group is solved. */
  private static Posed posed(Group group, Terms terms, Needs needs, List<String> keys) {
    try {
      return Posed.of(group.input().load(needs, new Remarks()), terms, new Remarks());
    } catch (InvalidInput fault) {
      throw new InvalidInput(
          "In the group %s: %s", group.key().describe(keys), String.valueOf(fault.getMessage()));
    }
  }

  private static Ended end(
      Group group, Job job, Terms terms, Needs needs, Site site, List<String> keys) {
    long sources = group.rows()[Role.SOURCE.ordinal()];
    long targets = group.rows()[Role.TARGET.ordinal()];
    Remarks remarks = site.remarks();
    if (group.key().hasGap()) {
      remarks.warn(
          terms.centring().isAsked()
              ? "Rows without a value in %s are taken for a group. Fill the value in, or leave them out with --source-where."
              : "Rows without a value in %s are taken for a group, and so are paired. Fill the value in, or leave them out with --source-where and --target-where.",
          Quoted.list(keys));
    }
    GroupOutcome outcome;
    try {
      Loaded loaded = group.input().load(needs, remarks);
      sources = loaded.size(Role.SOURCE);
      targets = loaded.size(Role.TARGET) + terms.centring().search().centres();
      outcome = job.run(group.key(), Posed.of(loaded, terms, remarks), site);
    } catch (InvalidInput fault) {
      outcome = GroupOutcome.failed(Status.INVALID_INPUT, String.valueOf(fault.getMessage()));
    }
    return new Ended(group.key(), sources, targets, outcome, remarks.notes(), remarks.warnings());
  }

  /** Runs a job on all groups, and sums them up. It fails if one fails and may not be skipped. */
  public Results solve(Job job) {
    SparkWorkers workers = run.workers();
    run.phase("solve");
    // As bytes, since Spark takes longer to size many small objects than we take to solve them.
    JavaRDD<Ended> small =
        workers.cache("groups", inTasks(job), StorageLevel.MEMORY_AND_DISK_SER());
    List<String> names = keys;
    GroupTally tally = new GroupTally();
    workers.forEachOrdered(
        "solve the groups",
        small.mapPartitions(
            own -> {
              GroupTally ofTask = new GroupTally();
              own.forEachRemaining(group -> ofTask.plus(GroupTally.of(group, names, true)));
              return List.of(ofTask).iterator();
            }),
        tally::plus);
    groups.release().run();
    checkFailures(tally);
    List<Ended> large = acrossCluster(job);
    large.forEach(group -> tally.plus(GroupTally.of(group, keys, false)));
    checkFailures(tally);
    run.summary()
        .put("format_version", SummaryJson.GROUPS_FORMAT_VERSION)
        .put("kernel", Kernels.chosen().name())
        .putTexts("by", keys)
        .put("groups", tally.groups)
        .put("failed_groups", tally.failed)
        .put("sources", tally.sources)
        .put("targets", tally.targets)
        .strategy(tally.strategy());
    run.tell(tally.remarks());
    return new Results(small, large, tally);
  }

  private void checkFailures(GroupTally tally) {
    if (tally.failed == 0 || run.options().isAlternative(Option.FAILED_GROUPS)) {
      return;
    }
    GroupOutcome first = tally.firstFailure.firstEntry().getValue();
    String others =
        tally.failed == 1
            ? ""
            : " %s failed too.".formatted(Numerals.count(tally.failed - 1, "other group"));
    String message =
        "The group %s failed. %s%s Give --failed-groups skip to go on without such groups."
            .formatted(tally.firstFailure.firstKey(), first.message(), others);
    throw new Failure(run.summary().verdict(first.status(), message), null);
  }

  /** What the summary says of the counts. */
  public static String verdict(GroupTally tally) {
    if (tally.failed > 0) {
      return String.format(
          Locale.ROOT,
          "Solved %,d of %,d groups, and skipped the others. Their rows say why.",
          tally.groups - tally.failed,
          tally.groups);
    }
    return tally.groups == 1
        ? "Solved the one group."
        : String.format(Locale.ROOT, "Solved all %,d groups.", tally.groups);
  }

  /** One row for each group. */
  public Dataset<Row> table(Results results) {
    StructType schema =
        groups
            .keys()
            .add("status", DataTypes.StringType)
            .add("sources", DataTypes.LongType)
            .add("targets", DataTypes.LongType);
    for (String name : figures) {
      schema = schema.add(name, COUNTS.contains(name) ? DataTypes.LongType : DataTypes.DoubleType);
    }
    List<String> names = figures;
    JavaRDD<Row> rows = results.small.map(group -> row(group, names));
    if (!results.large.isEmpty()) {
      rows =
          rows.union(
              run.workers()
                  .distribute(results.large.stream().map(group -> row(group, names)).toList(), 1));
    }
    return run.workers()
        .session()
        .createDataFrame(
            run.workers().inRuns(rows, 1), schema.add("message", DataTypes.StringType));
  }

  private static Row row(Ended group, List<String> figures) {
    List<@Nullable Object> values =
        new ArrayList<>(List.of(group.outcome.status().toString(), group.sources, group.targets));
    for (String name : figures) {
      double figure = group.outcome.figure(name);
      values.add(
          !Double.isFinite(figure)
              ? null
              : COUNTS.contains(name) ? (Object) (long) figure : (Object) figure);
    }
    values.add(group.outcome.message());
    return group.key.row(values.toArray());
  }

  /** The first groups, with those that failed before the others. */
  public Listing listing(Results results) {
    Column solved =
        functions.col("status").isin(Status.CONVERGED.toString(), Status.DONE.toString());
    Column[] order =
        Stream.concat(Stream.of(solved), keys.stream().map(ResultFrames::column))
            .toArray(Column[]::new);
    return new Listing(
        "group",
        keys.size(),
        ResultFrames.asJson(table(results).sort(order).limit(Listing.MOST_ROWS)),
        results.tally.groups);
  }
}
