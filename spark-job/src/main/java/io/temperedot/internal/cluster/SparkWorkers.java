package io.temperedot.internal.cluster;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.strategy.Strategy;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.ThreadStrips;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Workers;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.HashPartitioner;
import org.apache.spark.SerializableWritable;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.rdd.PartitionPruningRDD;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.StorageLevel;
import org.apache.spark.util.SerializableConfiguration;
import org.apache.spark.util.SizeEstimator;
import org.jspecify.annotations.Nullable;
import scala.Function1;
import scala.Tuple2;

/** Spark as workers, for one run. Closing it releases every broadcast and cache made through it. */
public final class SparkWorkers implements Workers, AutoCloseable {
  private static final int CLUSTER_PARALLELISM = 8;
  private static final String DESCRIPTION = "spark.job.description";

  /** Spark warns of a job larger than 1,000 KiB. */
  private static final long RIDING_BYTES = 768 << 10;

  /** What one job may return: a quarter of Spark's default {@code spark.driver.maxResultSize}. */
  private static final long JOB_BYTES = 256L << 20;

  private final SparkSession session;
  private final JavaSparkContext context;
  private final long gatherLimit;
  private final OptionalInt cores;
  private final Set<Shared<?>> shared = new HashSet<>();

  /** What is persisted, by the view of it that the caller holds. */
  private final Map<JavaRDD<?>, JavaRDD<?>> cached = new IdentityHashMap<>();

  private @Nullable SparkWorkers withoutGathering;
  private @Nullable Configuration hadoop;
  private @Nullable Shared<SerializableConfiguration> sharedHadoop;

  /** Workers with the default gather limit. */
  public SparkWorkers(SparkSession session) {
    this(session, defaultGatherLimit(session));
  }

  /** Workers that move a working set of at most {@code gatherLimit} bytes to the driver. */
  public SparkWorkers(SparkSession session, long gatherLimit) {
    this(session, gatherLimit, Cores.stated(session.sparkContext()));
  }

  SparkWorkers(SparkSession session, long gatherLimit, OptionalInt cores) {
    this.session = session;
    this.context = JavaSparkContext.fromSparkContext(session.sparkContext());
    this.gatherLimit = gatherLimit;
    this.cores = cores;
  }

  public static long defaultGatherLimit(SparkSession session) {
    return Strategy.gatherLimit(Runtime.getRuntime().maxMemory(), session.sparkContext().isLocal());
  }

  public SparkSession session() {
    return session;
  }

  public JavaSparkContext context() {
    return context;
  }

  /** Hadoop's settings, with those made on the session. */
  public Configuration hadoop() {
    if (hadoop == null) {
      hadoop = SessionSettings.hadoop(session);
    }
    return hadoop;
  }

  /** The same settings, for tasks. */
  public Shared<SerializableConfiguration> sharedHadoop() {
    if (sharedHadoop == null) {
      sharedHadoop = share(new SerializableConfiguration(hadoop()));
    }
    return sharedHadoop;
  }

  @Override
  public int parallelism() {
    return cores.orElse(CLUSTER_PARALLELISM);
  }

  @Override
  public Workers forShortPasses() {
    return context.isLocal() && gatherLimit > 0 ? new Threads(parallelism()) : this;
  }

  @Override
  public <T> Resident<T> resident(T value) {
    return share(value);
  }

  @Override
  public <S extends Strip> Strips<S> generate(int count, Maker<S> maker) {
    Shared<Maker<S>> sharedMaker = share(maker);
    return new SparkStrips<>(
        this, numbers(count).map(k -> sharedMaker.get().make(k)), () -> release(sharedMaker));
  }

  /**
   * Takes over an RDD that has exactly one strip in each partition. The strips are cached when they
   * leave room for a solver's working set; otherwise each pass computes them again.
   *
   * @param bytes about how large all strips are together
   */
  public <S extends Strip> Strips<S> adopt(String name, JavaRDD<S> strips, long bytes) {
    boolean fits = !context.isLocal() || bytes <= Runtime.getRuntime().maxMemory() / 4;
    JavaRDD<S> held = cache(name, strips, fits ? StorageLevel.MEMORY_ONLY() : StorageLevel.NONE());
    return SparkStrips.cached(this, held);
  }

  /**
   * An RDD that has exactly one strip in each partition, as it is. Nothing that is made from these
   * strips is ever gathered on the driver.
   */
  public <S extends Strip> Strips<S> inPlace(JavaRDD<S> strips) {
    if (withoutGathering == null) {
      withoutGathering = new SparkWorkers(session, 0, cores);
    }
    return new SparkStrips<>(withoutGathering, strips, () -> {});
  }

  /** Sends each packet to the partition that it names, where they arrive in any order. */
  public static <T> JavaRDD<List<T>> shuffle(JavaRDD<Tuple2<Integer, T>> packets, int partitions) {
    return packets
        .mapToPair(packet -> new Tuple2<>(packet._1(), JavaSerialized.wrap(packet._2())))
        .partitionBy(new HashPartitioner(partitions))
        .mapPartitions(
            arrived -> {
              List<T> all = new ArrayList<>();
              arrived.forEachRemaining(packet -> all.add(JavaSerialized.unwrap(packet._2())));
              return List.of(all).iterator();
            });
  }

  /** The strips as an RDD, one in each partition. Valid until these workers are closed. */
  public <S extends Strip> JavaRDD<S> rdd(Strips<S> strips) {
    return spread(strips).rdd();
  }

  /** Runs of neighbouring partitions as one, but no fewer than so many, or than there are cores. */
  public <T> JavaRDD<T> inRuns(JavaRDD<T> rdd, int least) {
    return cores.isEmpty()
        ? rdd
        : ContiguousCoalescer.of(rdd, (least + parallelism() - 1) / parallelism() * parallelism());
  }

  /** Makes a value reachable from tasks until it is released, or these workers are closed. */
  public <T> Shared<T> share(T value) {
    Shared<T> handle = new Shared<>(context, value);
    shared.add(handle);
    return handle;
  }

  /** Releases a shared value early. */
  public void release(Shared<?> handle) {
    if (shared.remove(handle) && !context.sc().isStopped()) {
      handle.destroy();
    }
  }

  /** A persisted view of an RDD, until it is uncached or these workers are closed. */
  public <T> JavaRDD<T> cache(String name, JavaRDD<T> rdd, StorageLevel level) {
    JavaRDD<SerializableWritable<JavaSerialized<T>>> stored =
        rdd.map(JavaSerialized::wrap).setName(name).persist(level);
    JavaRDD<T> view = stored.map(JavaSerialized::unwrap);
    cached.put(view, stored);
    return view;
  }

  /** Unpersists early what {@link #cache} gave. */
  public void uncache(JavaRDD<?> view) {
    JavaRDD<?> stored = cached.remove(view);
    if (stored != null && !context.sc().isStopped()) {
      stored.unpersist(false);
    }
  }

  /** Unpersists an RDD that is already persisted when these workers are closed. */
  public void own(JavaRDD<?> persisted) {
    cached.put(persisted, persisted);
  }

  /** The elements in order, under any serializer. In local mode they are not copied. */
  public <T> List<T> collect(String name, JavaRDD<T> rdd) {
    List<T> all = new ArrayList<>();
    forEachOrdered(name, rdd, all::add);
    return Collections.unmodifiableList(all);
  }

  /**
   * Hands over a partition's elements as soon as its task ends, so that the driver need not hold
   * those of all partitions at once. The consumer must start no job.
   */
  public <T> void forEach(String name, JavaRDD<T> rdd, Consumer<T> consumer) {
    Job.run(this, name, rdd, SparkWorkers::listed, (k, part) -> part.forEach(consumer));
  }

  /** As {@link #forEach}, but a partition waits on the driver for those before it. */
  public <T> void forEachOrdered(String name, JavaRDD<T> rdd, Consumer<T> consumer) {
    Map<Integer, List<T>> waiting = new HashMap<>();
    AtomicInteger next = new AtomicInteger();
    Job.run(
        this,
        name,
        rdd,
        SparkWorkers::listed,
        (k, part) -> {
          waiting.put(k, part);
          while (waiting.containsKey(next.get())) {
            waiting.remove(next.getAndIncrement()).forEach(consumer);
          }
        });
  }

  private static <T> List<T> listed(Iterator<T> elements) {
    List<T> all = new ArrayList<>();
    elements.forEachRemaining(all::add);
    return all;
  }

  /**
   * As {@link #collect}, but in several jobs, each well within {@code spark.driver.maxResultSize}.
   *
   * @param bytes about how large the elements are together
   */
  public <T> void gather(String name, JavaRDD<T> rdd, long bytes, Consumer<T> consumer) {
    int partitions = rdd.getNumPartitions();
    long fitting =
        Math.max(context.isLocal() ? parallelism() : 1, partitions * JOB_BYTES / (bytes + 1));
    int perJob = (int) Math.max(1, Math.min(partitions, fitting));
    for (int next = 0; next * perJob < partitions; next++) {
      collect(name, partitions(rdd, next * perJob, (next + 1) * perJob)).forEach(consumer);
    }
  }

  /** The partitions from one number up to another. The others are not computed. */
  public static <T> JavaRDD<T> partitions(JavaRDD<T> rdd, int from, int to) {
    Function1<Object, Object> kept =
        (Function1<Object, Object> & Serializable) k -> (Integer) k >= from && (Integer) k < to;
    return rdd.wrapRDD(PartitionPruningRDD.create(rdd.rdd(), kept));
  }

  /** More tasks than so many, as many as keep all cores equally busy. */
  public int tasks(long over) {
    return Math.toIntExact((1 + over / parallelism()) * parallelism());
  }

  /** The elements in order, in at most so many partitions, under any serializer. */
  public <T> JavaRDD<T> distribute(List<T> elements, int mostPartitions) {
    Shared<List<T>> all = share(List.copyOf(elements));
    long size = elements.size();
    int count = (int) Math.max(1, Math.min(size, mostPartitions));
    return numbers(count)
        .flatMap(
            k ->
                all.get()
                    .subList((int) (k * size / count), (int) ((k + 1) * size / count))
                    .iterator());
  }

  /** Runs Spark jobs under a name in the UI. A task's {@link InvalidInput} comes out unwrapped. */
  public <T> T job(String name, Supplier<T> action) {
    String earlier = context.getLocalProperty(DESCRIPTION);
    context.setLocalProperty(DESCRIPTION, "Tempered OT: " + name);
    try {
      return action.get();
    } catch (Exception thrown) { // Scala throws SparkException without declaring it.
      Optional<InvalidInput> fault = InvalidInput.behind(thrown);
      if (fault.isPresent()) {
        throw fault.get();
      }
      throw thrown;
    } finally {
      context.setLocalProperty(DESCRIPTION, earlier);
    }
  }

  /** The numbers from 0 up to {@code count}, one in each partition. */
  public JavaRDD<Integer> numbers(int count) {
    return context.sc().range(0, count, 1, count).toJavaRDD().map(k -> ((Long) k).intValue());
  }

  @Override
  public void close() {
    if (withoutGathering != null) {
      withoutGathering.close();
    }
    List<JavaRDD<?>> caches = List.copyOf(cached.values());
    List.copyOf(cached.keySet()).forEach(this::uncache);
    List.copyOf(shared).forEach(this::release);
    if (!context.isLocal() && !context.sc().isStopped()) {
      awaitExecutors(caches);
    }
  }

  /**
   * If a session stops while the executors are still removing blocks, Spark prints stack traces.
   */
  private void awaitExecutors(List<JavaRDD<?>> removed) {
    try {
      removed.forEach(rdd -> rdd.unpersist(true));
      context.emptyRDD().unpersist(true);
    } catch (Exception lost) { // Scala throws SparkException without declaring it.
      // An executor that is gone holds nothing, and the result stands.
    }
  }

  long gatherLimit() {
    return gatherLimit;
  }

  /** As {@link #share}, but a small value rides in the broadcast that Spark makes of any job. */
  <T> Shared<T> shareForOneJob(T value) {
    return context.isLocal() || SizeEstimator.estimate(value) > RIDING_BYTES
        ? share(value)
        : new Shared<>(value);
  }

  /** One partition for each core. If the cores are not known, fewer partitions might idle some. */
  <T> JavaRDD<T> coalesced(JavaRDD<T> rdd) {
    return ContiguousCoalescer.of(rdd, cores.orElse(Integer.MAX_VALUE));
  }

  /** Sends gathered strips back out. Closing the result leaves the given strips open. */
  <S extends Strip> SparkStrips<S> spread(Strips<S> strips) {
    if (strips instanceof SparkStrips<S> onSpark) {
      return onSpark.borrowed(this);
    }
    List<Shared<S>> handles =
        ((ThreadStrips<S>) strips).toList().stream().map(this::share).toList();
    JavaRDD<S> rdd = numbers(handles.size()).map(k -> handles.get(k).get());
    return new SparkStrips<>(this, rdd, () -> handles.forEach(this::release));
  }
}
