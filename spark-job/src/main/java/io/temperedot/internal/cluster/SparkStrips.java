package io.temperedot.internal.cluster;

import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Threads;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.TreeMap;
import org.apache.spark.SerializableWritable;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;
import scala.reflect.ClassTag$;

/**
 * Strips as an RDD. Each partition has one strip, or else a task's whole run of small ones: for
 * every partition that it caches, an executor waits for an answer from the driver.
 */
final class SparkStrips<S extends Strip> implements Strips<S> {
  /** The most partial results that one task, or the driver, holds at a time. */
  private static final int FAN_IN = 16;

  /** A lineage is cut at this depth, far below the one at which Spark's stack overflows. */
  private static final int DEEPEST = 32;

  /** The most threads that a cluster's driver uses, each of which holds a partial result. */
  private static final int DRIVER_THREADS = 32;

  private final SparkWorkers workers;
  private final JavaRDD<S> rdd;
  private final int count;
  private final JavaRDD<S> coalesced;
  private final Lineage lineage;
  private final Runnable release;
  private boolean closed;

  /** Strips that descend from no others. {@code release} runs once none descend from them. */
  SparkStrips(SparkWorkers workers, JavaRDD<S> rdd, Runnable release) {
    this(workers, rdd, rdd.getNumPartitions(), new Lineage(release), () -> {});
  }

  private SparkStrips(
      SparkWorkers workers, JavaRDD<S> rdd, int count, Lineage lineage, Runnable release) {
    this.count = count;
    this.lineage = lineage;
    this.workers = workers;
    this.rdd = rdd;
    coalesced = workers.coalesced(rdd);
    this.release = release;
  }

  /** Strips that {@link SparkWorkers#cache} gave. Closing them drops the cache at once. */
  static <S extends Strip> SparkStrips<S> cached(SparkWorkers workers, JavaRDD<S> held) {
    return new SparkStrips<>(
        workers, held, held.getNumPartitions(), new Lineage(() -> {}), () -> workers.uncache(held));
  }

  /** One strip in each partition. */
  JavaRDD<S> rdd() {
    return ContiguousCoalescer.undo(rdd, count);
  }

  /** The same strips, to be closed by themselves. */
  SparkStrips<S> borrowed(SparkWorkers borrower) {
    return new SparkStrips<>(borrower, rdd, count, new Lineage(() -> {}, lineage), () -> {});
  }

  /** Costs one broadcast of the pass, and one partial result sent for each task. */
  @Override
  public <A extends Serializable> A reduce(String name, Pass<? super S, A> pass) {
    Shared<Pass<? super S, A>> shared = workers.shareForOneJob(pass);
    try {
      Job.Task<S, A> sweep = neighbours -> partial(shared.get(), neighbours);
      if (coalesced.getNumPartitions() <= FAN_IN) {
        return mergeInOrder(pass, Job.run(workers, name, coalesced, sweep));
      }
      JavaRDD<A> partials =
          coalesced.mapPartitions(neighbours -> List.of(sweep.run(neighbours)).iterator());
      while (partials.getNumPartitions() > FAN_IN) {
        partials = mergeNeighbours(partials, shared);
      }
      return mergeInOrder(pass, Job.run(workers, name, partials, Iterator::next));
    } finally {
      workers.release(shared);
    }
  }

  @Override
  public <T extends Strip> Strips<T> map(String name, Mapper<? super S, T> mapper) {
    return keepMapped(name, rdd, mapper);
  }

  @Override
  public <T extends Strip> Strips<T> mapToSmall(String name, Mapper<? super S, T> mapper) {
    return keepMapped(name, coalesced, mapper);
  }

  @Override
  public <O extends Strip, T extends Strip> Strips<T> zip(
      String name, Strips<O> other, Zipper<? super S, ? super O, T> zipper) {
    Shared<Zipper<? super S, ? super O, T>> shared = workers.share(zipper);
    try (SparkStrips<O> spread = workers.spread(other)) {
      JavaRDD<O> alike = rdd.getNumPartitions() < count ? spread.coalesced : spread.rdd();
      JavaRDD<T> zipped = rdd.zip(alike).map(pair -> shared.get().apply(pair._1(), pair._2()));
      return keep(name, zipped, shared, lineage, spread.lineage);
    }
  }

  @Override
  public <T extends Strip> Strips<T> view(Mapper<? super S, T> mapper) {
    Shared<Mapper<? super S, T>> shared = workers.share(mapper);
    return new SparkStrips<>(
        workers,
        rdd.map(strip -> shared.get().apply(strip)),
        count,
        new Lineage(() -> workers.release(shared), lineage),
        () -> {});
  }

  @Override
  public void close() {
    if (!closed) {
      closed = true;
      release.run();
      lineage.drop();
    }
  }

  private <T extends Strip> Strips<T> keepMapped(
      String name, JavaRDD<S> strips, Mapper<? super S, T> mapper) {
    Shared<Mapper<? super S, T>> shared = workers.share(mapper);
    return keep(name, strips.map(strip -> shared.get().apply(strip)), shared, lineage);
  }

  private <T extends Strip> Strips<T> keep(
      String name, JavaRDD<T> fresh, Shared<?> function, Lineage... inputs) {
    boolean cut = Arrays.stream(inputs).anyMatch(input -> input.depth() >= DEEPEST);
    // Strips without a lineage cannot be computed again, so a second executor keeps a copy.
    boolean copied = cut && !workers.context().isLocal();
    JavaRDD<T> made =
        workers.cache(
            name,
            fresh,
            copied ? StorageLevel.MEMORY_AND_DISK_2() : StorageLevel.MEMORY_AND_DISK());
    if (cut) {
      made.rdd().firstParent(ClassTag$.MODULE$.Any()).localCheckpoint();
    }
    // A task's strips must be cached on one executor. In local mode they are anyway, and single
    // strips share the work out better.
    JavaRDD<T> tasks = workers.context().isLocal() ? made : workers.coalesced(made);
    long bytes =
        Job.run(workers, name, tasks, SparkStrips::bytes).stream().mapToLong(Long::longValue).sum();
    if (bytes < workers.gatherLimit()) {
      List<T> gathered = workers.collect("gather " + name, made);
      workers.uncache(made);
      workers.release(function);

      // The number of threads fixes the order of sums, so it must not follow the driver's cores.
      int cores = workers.parallelism();
      return new Threads(workers.context().isLocal() ? cores : Math.min(cores, DRIVER_THREADS))
          .of(gathered);
    }
    if (cut) {
      workers.release(function);
      return new SparkStrips<>(
          workers, made, count, new Lineage(() -> workers.uncache(made)), () -> {});
    }
    return new SparkStrips<>(
        workers,
        made,
        count,
        new Lineage(() -> workers.release(function), inputs),
        () -> {
          workers.uncache(made);
          function.evict();
        });
  }

  private static long bytes(Iterator<? extends Strip> strips) {
    long bytes = 0;
    while (strips.hasNext()) {
      bytes += strips.next().bytes();
    }
    return bytes;
  }

  private static <S, A extends Serializable> A partial(
      Pass<? super S, A> pass, Iterator<S> neighbours) {
    A partial = pass.start();
    neighbours.forEachRemaining(strip -> pass.add(partial, strip));
    return partial;
  }

  /** One level of a fixed tree. Spark's treeAggregate would merge in order of completion. */
  private static <S, A extends Serializable> JavaRDD<A> mergeNeighbours(
      JavaRDD<A> partials, Shared<Pass<? super S, A>> pass) {
    JavaRDD<Tuple2<Integer, SerializableWritable<JavaSerialized<Tuple2<Integer, A>>>>> keyed =
        partials.mapPartitionsWithIndex(
            (k, one) ->
                List.of(new Tuple2<>(k / FAN_IN, JavaSerialized.wrap(new Tuple2<>(k, one.next()))))
                    .iterator(),
            false);
    return JavaPairRDD.fromJavaRDD(keyed)
        .groupByKey((partials.getNumPartitions() + FAN_IN - 1) / FAN_IN)
        .map(
            group -> {
              TreeMap<Integer, A> ordered = new TreeMap<>();
              for (var wrapped : group._2()) {
                Tuple2<Integer, A> numbered = JavaSerialized.unwrap(wrapped);
                ordered.put(numbered._1(), numbered._2());
              }
              return mergeInOrder(pass.get(), List.copyOf(ordered.values()));
            });
  }

  private static <A extends Serializable> A mergeInOrder(Pass<?, A> pass, List<A> partials) {
    A total = partials.get(0);
    partials.subList(1, partials.size()).forEach(later -> pass.merge(total, later));
    return total;
  }
}
