package io.temperedot.internal.cluster;

import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Threads;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;

/** Strips as an RDD, one in each partition. */
final class SparkStrips<S extends Strip> implements Strips<S> {
  /** The most partial results that one task, or the driver, holds at a time. */
  private static final int FAN_IN = 16;

  private final SparkWorkers workers;
  private final JavaRDD<S> rdd;
  private final Runnable release;

  SparkStrips(SparkWorkers workers, JavaRDD<S> rdd, Runnable release) {
    this.workers = workers;
    this.rdd = rdd;
    this.release = release;
  }

  JavaRDD<S> rdd() {
    return rdd;
  }

  /** Costs one broadcast of the pass, and one partial result sent for each strip. */
  @Override
  public <A extends Serializable> A reduce(String name, Pass<? super S, A> pass) {
    Shared<Pass<? super S, A>> shared = workers.share(pass);
    try {
      JavaRDD<A> partials = rdd.map(strip -> partial(shared.get(), strip));
      while (partials.getNumPartitions() > FAN_IN) {
        partials = mergeNeighbours(partials, shared);
      }
      return mergeInOrder(pass, collect(name, partials));
    } finally {
      workers.release(shared);
    }
  }

  @Override
  public <T extends Strip> Strips<T> map(String name, Mapper<? super S, T> mapper) {
    Shared<Mapper<? super S, T>> shared = workers.share(mapper);
    return keep(name, rdd.map(strip -> shared.get().apply(strip)), shared, () -> {});
  }

  @Override
  public <O extends Strip, T extends Strip> Strips<T> zip(
      String name, Strips<O> other, Zipper<? super S, ? super O, T> zipper) {
    Shared<Zipper<? super S, ? super O, T>> shared = workers.share(zipper);
    SparkStrips<O> spread = workers.spread(other);
    JavaRDD<T> zipped = rdd.zip(spread.rdd).map(pair -> shared.get().apply(pair._1(), pair._2()));
    return keep(name, zipped, shared, spread::close);
  }

  @Override
  public <T extends Strip> Strips<T> view(Mapper<? super S, T> mapper) {
    Shared<Mapper<? super S, T>> shared = workers.share(mapper);
    return new SparkStrips<>(
        workers, rdd.map(strip -> shared.get().apply(strip)), () -> workers.release(shared));
  }

  @Override
  public void close() {
    release.run();
  }

  private <T extends Strip> Strips<T> keep(
      String name, JavaRDD<T> fresh, Shared<?> function, Runnable releaseInputs) {
    JavaRDD<Parcel<T>> parcels =
        workers.cache(fresh.map(Parcel::new).setName(name), StorageLevel.MEMORY_AND_DISK());
    JavaRDD<T> made = parcels.map(Parcel::content);
    long bytes = collect(name, made.map(Strip::bytes)).stream().mapToLong(Long::longValue).sum();
    if (bytes < workers.gatherLimit()) {
      List<T> gathered = collect("gather " + name, made);
      workers.uncache(parcels);
      workers.release(function);
      releaseInputs.run();
      return (workers.context().isLocal() ? new Threads(workers.parallelism()) : Threads.all())
          .of(gathered);
    }
    // Later strips may descend from these, and after a lost executor Spark recomputes them. So the
    // driver keeps the function until the run ends.
    return new SparkStrips<>(
        workers,
        made,
        () -> {
          workers.uncache(parcels);
          function.evict();
        });
  }

  /** In local mode tasks hand their results over by reference. */
  private <T> List<T> collect(String name, JavaRDD<T> results) {
    if (!workers.context().isLocal()) {
      // Not Parcel::new: javac deserialises all of a class's references to one method as the
      // first, and the one in keep casts to Strip.
      JavaRDD<Parcel<T>> parcels = results.map(result -> new Parcel<>(result));
      return workers.job(name, parcels::collect).stream().map(Parcel::content).toList();
    }
    Map<Integer, T> byStrip = new ConcurrentHashMap<>();
    Shared<Map<Integer, T>> shared = workers.share(byStrip);
    try {
      JavaRDD<Integer> done =
          results.mapPartitionsWithIndex(
              (strip, one) -> {
                one.forEachRemaining(result -> shared.get().put(strip, result));
                return List.of(strip).iterator();
              },
              false);
      return workers.job(name, done::collect).stream().map(byStrip::get).toList();
    } finally {
      workers.release(shared);
    }
  }

  private static <S, A extends Serializable> A partial(Pass<? super S, A> pass, S strip) {
    A partial = pass.start();
    pass.add(partial, strip);
    return partial;
  }

  /** One level of a fixed tree. Spark's treeAggregate would merge in order of completion. */
  private static <S, A extends Serializable> JavaRDD<A> mergeNeighbours(
      JavaRDD<A> partials, Shared<Pass<? super S, A>> pass) {
    JavaRDD<Tuple2<Integer, Parcel<Tuple2<Integer, A>>>> keyed =
        partials.mapPartitionsWithIndex(
            (k, one) ->
                List.of(new Tuple2<>(k / FAN_IN, new Parcel<>(new Tuple2<>(k, one.next()))))
                    .iterator(),
            false);
    return JavaPairRDD.fromJavaRDD(keyed)
        .groupByKey((partials.getNumPartitions() + FAN_IN - 1) / FAN_IN)
        .map(
            group -> {
              TreeMap<Integer, A> ordered = new TreeMap<>();
              group
                  ._2()
                  .forEach(
                      numbered -> ordered.put(numbered.content()._1(), numbered.content()._2()));
              return mergeInOrder(pass.get(), List.copyOf(ordered.values()));
            });
  }

  private static <A extends Serializable> A mergeInOrder(Pass<?, A> pass, List<A> partials) {
    A total = partials.get(0);
    partials.subList(1, partials.size()).forEach(later -> pass.merge(total, later));
    return total;
  }
}
