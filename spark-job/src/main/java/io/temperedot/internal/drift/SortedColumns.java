package io.temperedot.internal.drift;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.read.ColumnTables;
import io.temperedot.internal.read.column.Role;
import io.temperedot.internal.read.id.GroupKey;
import io.temperedot.internal.read.side.ColumnChunk;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Vectors;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.commons.collections4.iterators.PeekingIterator;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Compares two tables on each of some lines, by group.
 *
 * <ol>
 *   <li>A first reading counts the rows, and draws a sample that cuts long series into ranges.
 *   <li>A second sorts runs of values and sends each part to its range, with its weight apart.
 *   <li>The weights tell which quantiles each range holds. One side's ranges are cut at the other's
 *       quantiles, and <i>visit</i> them.
 *   <li>Each visit adds its part of the integral.
 * </ol>
 */
public final class SortedColumns {
  /** The sample has about so many rows for each range. */
  private static final int DRAWN_PER_RANGE = 64;

  /** A task takes about so many full ranges, or so many series. */
  private static final int RANGES_PER_TASK = 8;

  private static final int SERIES_PER_TASK = 20_000;

  private final SparkWorkers workers;
  private final ColumnTables tables;
  private final long rangeSize = Strategy.valuesSortedTogether();
  private final JavaRDD<Tally> tallies;
  private final Tally[] totals = new Tally[2];
  private final List<Tally> sampled = new ArrayList<>();
  private long groups;

  /** One group, with a comparison for each line on which both its sides have values. */
  public record Compared(Tally sources, Tally targets, SortedMap<Integer, Comparison> lines)
      implements Serializable {
    /** A side that lacks the grouping columns has no key. */
    public GroupKey group() {
      return (sources.group().values().isEmpty() ? targets : sources).group();
    }
  }

  private record Visit(String group, int line, double from, Comparison found)
      implements Serializable {}

  /** Takes the first reading. */
  public SortedColumns(SparkWorkers workers, ColumnTables tables, boolean withMoments) {
    this.workers = workers;
    this.tables = tables;
    double rate = Math.min(0.5, (double) DRAWN_PER_RANGE / rangeSize);
    int tasks = workers.tasks(0);
    JavaRDD<Tuple2<Integer, Tally>> parts = workers.context().emptyRDD();
    for (Role side : Role.values()) {
      totals[side.ordinal()] = Tally.none(side, GroupKey.NONE);
      parts =
          parts.union(
              tables
                  .chunks()
                  .get(side.ordinal())
                  .mapPartitions(chunks -> tally(side, chunks, rate, withMoments))
                  .map(own -> new Tuple2<>(own.group().text().hashCode(), own)));
    }
    tallies =
        workers.cache(
            "counts",
            SparkWorkers.shuffle(parts, tasks).flatMap(own -> merged(own.iterator())),
            StorageLevel.MEMORY_AND_DISK());
    long few = rangeSize;
    long[] counts = new long[2];
    workers.forEachOrdered(
        "count the rows",
        tallies.mapPartitions(own -> List.of(Digest.of(own, few)).iterator()),
        digest -> {
          Arrays.setAll(totals, k -> totals[k].plus(digest.totals[k]));
          Arrays.setAll(counts, k -> counts[k] + digest.groups[k]);
          sampled.addAll(digest.sampled);
        });
    groups = Math.max(counts[0], counts[1]);
  }

  /** What the driver learns of a task's groups. */
  private record Digest(Tally[] totals, long[] groups, List<Tally> sampled)
      implements Serializable {
    static Digest of(Iterator<Tally> tallies, long few) {
      Tally[] none =
          Stream.of(Role.values())
              .map(side -> Tally.none(side, GroupKey.NONE))
              .toArray(Tally[]::new);
      Digest digest = new Digest(none, new long[2], new ArrayList<>());
      tallies.forEachRemaining(
          own -> {
            int side = own.side().ordinal();
            digest.totals[side] = digest.totals[side].plus(own.withoutSample());
            digest.groups[side]++;
            if (own.rows() > few) {
              digest.sampled.add(own);
            }
          });
      return digest;
    }
  }

  private static Iterator<Tally> tally(
      Role side, Iterator<ColumnChunk> chunks, double rate, boolean withMoments) {
    SplittableRandom random = new SplittableRandom(TaskContext.getPartitionId());
    return merged(
        IteratorUtils.transformedIterator(
            chunks,
            chunk -> {
              IntStream rows = IntStream.range(0, chunk.rows());
              int[] drawn = rows.filter(row -> random.nextDouble() < rate).toArray();
              return Tally.of(side, chunk, drawn, withMoments);
            }));
  }

  private static Iterator<Tally> merged(Iterator<Tally> tallies) {
    Map<String, Tally> merged = new TreeMap<>();
    tallies.forEachRemaining(
        own -> merged.merge(own.side() + own.group().text(), own, Tally::plus));
    return merged.values().iterator();
  }

  /** All rows of a side. */
  public Tally total(Role side) {
    return totals[side.ordinal()];
  }

  /** All rows of both sides. It refuses points of different lengths. */
  public Tally pooled() {
    return Tally.none(Role.SOURCE, GroupKey.NONE).plus(totals[0]).plus(totals[1]);
  }

  /**
   * Sorts, and gives the groups. They are valid until the workers are closed.
   *
   * @param drawn whether the comparisons are to have quantiles
   */
  public JavaRDD<Compared> compare(Axes axes, double power, boolean drawn) {
    long values = Math.max(totals[0].rows(), totals[1].rows()) * axes.count();
    long bySeries = groups * axes.count() / SERIES_PER_TASK;
    Ranges ranges = new Ranges(workers.tasks(values / (RANGES_PER_TASK * rangeSize) + bySeries));
    Shared<Axes> lines = workers.share(axes);
    Shared<Map<Ranges.Series, double[]>> cuts = workers.share(cuts(axes));
    JavaRDD<Tuple2<String, byte[]>> sorted =
        ranges.sort(runs(0, lines, cuts).union(runs(1, lines, cuts)));
    Shared<Map<Ranges.Series, double[]>> bounds = workers.share(bounds(sorted));

    boolean shared = tables.whole().isPresent();
    int host = tables.whole().orElse(Role.TARGET).ordinal();
    JavaRDD<Tuple2<String, byte[]>> visitors =
        ranges
            .ofSide(sorted, 1 - host)
            .mapPartitions(Ranges::byKey)
            .flatMap(range -> visitors(range, bounds.get(), shared));
    JavaRDD<Visit> visits =
        ranges
            .ofSide(sorted, host)
            .zipPartitions(
                ranges.ofSide(ranges.sort(visitors), host),
                (hosts, guests) -> visits(hosts, guests, bounds.get(), power, drawn));

    JavaRDD<Tuple2<Integer, Serializable>> byGroup =
        tallies
            .filter(own -> !shared || own.side().ordinal() != host)
            .map(own -> packet(own.group().text(), own.withoutSample()))
            .union(visits.map(visit -> packet(visit.group, visit)));
    Tally whole = shared ? totals[host] : null;
    return workers.cache(
        "distances",
        SparkWorkers.shuffle(byGroup, workers.tasks(bySeries)).flatMap(all -> compared(all, whole)),
        StorageLevel.MEMORY_AND_DISK());
  }

  private static Tuple2<Integer, Serializable> packet(String group, Serializable content) {
    return new Tuple2<>(group.hashCode(), content);
  }

  /** For each long series, the values at which its ranges after the first begin. */
  private Map<Ranges.Series, double[]> cuts(Axes axes) {
    Map<Ranges.Series, double[]> cuts = new HashMap<>();
    for (Tally tally : sampled) {
      for (int line : IntStream.range(0, axes.count()).toArray()) {
        double[] drawn =
            Arrays.stream(Vectors.joined(tally.sample(), rows -> axes.places(rows, line)))
                .filter(Double::isFinite)
                .sorted()
                .toArray();
        int step = (int) Math.min(DRAWN_PER_RANGE, rangeSize / 2 + 1);
        cuts.put(
            new Ranges.Series(tally.side().ordinal(), tally.group().text(), line),
            Vectors.of(Math.max(0, drawn.length - 1) / step, k -> drawn[(k + 1) * step]));
      }
    }
    return cuts;
  }

  private JavaRDD<Tuple2<String, byte[]>> runs(
      int side, Shared<Axes> axes, Shared<Map<Ranges.Series, double[]>> cuts) {
    return tables
        .chunks()
        .get(side)
        .filter(chunk -> chunk.columns().length > 0)
        .flatMap(
            chunk ->
                IntStream.range(0, axes.get().count())
                    .mapToObj(line -> new Tuple2<>(chunk, line))
                    .iterator())
        .flatMap(
            one -> {
              Ranges.Series series = new Ranges.Series(side, one._1().group().text(), one._2());
              Atoms atoms = Atoms.of(axes.get().places(one._1(), one._2()), one._1().weights());
              return runs(series, atoms, cuts.get().getOrDefault(series, new double[0]));
            });
  }

  private static Iterator<Tuple2<String, byte[]>> runs(
      Ranges.Series series, Atoms atoms, double[] cuts) {
    List<Tuple2<String, byte[]>> runs = new ArrayList<>();
    double[] weights = new double[cuts.length + 1];
    for (int range = 0, from = 0; from < atoms.size(); range++) {
      Atoms run = atoms.slice(from, range < cuts.length ? atoms.below(cuts[range]) : atoms.size());
      if (run.size() > 0) {
        runs.add(new Tuple2<>(series.key(range), run.packed(0).array()));
        weights[range] = run.total();
        from += run.size();
      }
    }
    if (cuts.length > 0) {
      byte[] packed = new Atoms(weights, new double[0]).packed(0).array();
      runs.add(new Tuple2<>(series.keyOfWeights(), packed));
    }
    return runs.iterator();
  }

  /** For each series that was cut, the weight before each range, and last of all. */
  private Map<Ranges.Series, double[]> bounds(JavaRDD<Tuple2<String, byte[]>> sorted) {
    Map<Ranges.Series, double[]> bounds = new HashMap<>();
    workers.forEach(
        "sort the columns",
        Ranges.ofWeights(sorted)
            .mapPartitions(Ranges::byKey)
            .map(series -> new Tuple2<>(series.key(), bounds(series.runs()))),
        series -> bounds.put(Ranges.Series.of(series._1()), series._2()));
    return bounds;
  }

  private static double[] bounds(List<byte[]> runs) {
    List<double[]> parts =
        runs.stream().map(bytes -> Atoms.unpacked(ByteBuffer.wrap(bytes)).values()).toList();
    double[] bounds = new double[parts.get(0).length + 1];
    for (int range : IntStream.range(0, bounds.length - 1).toArray()) {
      bounds[range + 1] = bounds[range] + Vectors.sum(parts.size(), k -> parts.get(k)[range]);
    }
    return bounds;
  }

  private static Stretch stretch(Ranges.Arrived range, Map<Ranges.Series, double[]> bounds) {
    return Stretch.of(
        Atoms.joined(range.runs()),
        bounds.get(Ranges.Series.of(range.key())),
        Ranges.Series.range(range.key()));
  }

  private static Iterator<Tuple2<String, byte[]>> visitors(
      Ranges.Arrived range, Map<Ranges.Series, double[]> bounds, boolean shared) {
    Ranges.Series own = Ranges.Series.of(range.key());
    Ranges.Series host = new Ranges.Series(1 - own.side(), shared ? "" : own.group(), own.line());
    return stretch(range, bounds).cutAt(bounds.get(host)).entrySet().stream()
        .map(part -> new Tuple2<>(host.key(part.getKey()), part.getValue().packed(own.group())))
        .iterator();
  }

  /** Both come in the order of their keys. A host may have any number of guests, or none. */
  private static Iterator<Visit> visits(
      Iterator<Tuple2<String, byte[]>> hosts,
      Iterator<Tuple2<String, byte[]>> sorted,
      Map<Ranges.Series, double[]> bounds,
      double power,
      boolean drawn) {
    List<Visit> visits = new ArrayList<>();
    PeekingIterator<Tuple2<String, byte[]>> guests = new PeekingIterator<>(sorted);
    for (Ranges.Arrived range : IteratorUtils.asIterable(Ranges.byKey(hosts))) {
      Ranges.Series series = Ranges.Series.of(range.key());
      Stretch host = stretch(range, bounds);
      double[] ends = host.ends();
      while (guests.hasNext() && guests.peek()._1().compareTo(range.key()) <= 0) {
        Tuple2<String, byte[]> next = guests.next();
        if (next._1().equals(range.key())) {
          ByteBuffer bytes = ByteBuffer.wrap(next._2());
          Stretch guest = Stretch.unpacked(bytes);
          Comparison found =
              Comparison.of(guest, host.atoms().values(), ends, power, series.side() == 1, drawn);
          visits.add(
              new Visit(bytes.asCharBuffer().toString(), series.line(), guest.from(), found));
        }
      }
    }
    return visits.iterator();
  }

  private static Iterator<Compared> compared(List<Serializable> all, @Nullable Tally whole) {
    Map<String, Tally[]> sides = new TreeMap<>();
    List<Visit> visits = new ArrayList<>();
    for (Serializable next : all) {
      if (next instanceof Tally own) {
        Function<String, Tally[]> others =
            any ->
                Stream.of(Role.values())
                    .map(side -> whole == null ? Tally.none(side, own.group()) : whole)
                    .toArray(Tally[]::new);
        sides.computeIfAbsent(own.group().text(), others)[own.side().ordinal()] = own;
      } else {
        visits.add((Visit) next);
      }
    }
    Map<String, Compared> groups = new TreeMap<>();
    sides.forEach(
        (group, both) -> groups.put(group, new Compared(both[0], both[1], new TreeMap<>())));
    visits.sort(Comparator.comparingDouble(Visit::from));
    for (Visit visit : visits) {
      Objects.requireNonNull(groups.get(visit.group))
          .lines
          .merge(visit.line, visit.found, Comparison::plus);
    }
    return groups.values().iterator();
  }
}
