package io.temperedot.internal.cluster;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.ThreadStrips;
import io.temperedot.internal.strip.Threads;
import io.temperedot.internal.strip.Workers;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.StorageLevel;
import org.apache.spark.util.SizeEstimator;

/** Spark as workers, for one run. Closing it releases every broadcast and cache made through it. */
public final class SparkWorkers implements Workers, AutoCloseable {
  private static final int CLUSTER_PARALLELISM = 8;
  private static final String DESCRIPTION = "spark.job.description";

  /** Spark warns of a job larger than 1,000 KiB. */
  private static final long RIDING_BYTES = 768 << 10;

  private final SparkSession session;
  private final JavaSparkContext context;
  private final long gatherLimit;
  private final OptionalInt cores;
  private final Set<Shared<?>> shared = new HashSet<>();
  private final Set<JavaRDD<?>> cached = new HashSet<>();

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

  /** In local mode gathering copies nothing; on a cluster it must leave the driver room to work. */
  public static long defaultGatherLimit(SparkSession session) {
    long heap = Runtime.getRuntime().maxMemory();
    return session.sparkContext().isLocal() ? heap * 2 / 5 : Math.min(heap / 8, 512L << 20);
  }

  public SparkSession session() {
    return session;
  }

  public JavaSparkContext context() {
    return context;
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
    JavaRDD<Parcel<S>> parcels = strips.map(Parcel::new).setName(name);
    if (!context.isLocal() || bytes <= Runtime.getRuntime().maxMemory() / 4) {
      cache(parcels, StorageLevel.MEMORY_ONLY());
    }
    return new SparkStrips<>(this, parcels.map(Parcel::content), () -> uncache(parcels));
  }

  /** The strips as an RDD, one in each partition. Valid until these workers are closed. */
  public <S extends Strip> JavaRDD<S> rdd(Strips<S> strips) {
    return spread(strips).rdd();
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

  /** Persists an RDD until it is uncached, or these workers are closed. */
  public <T> JavaRDD<T> cache(JavaRDD<T> rdd, StorageLevel level) {
    cached.add(rdd);
    return rdd.persist(level);
  }

  /** Unpersists an RDD early. */
  public void uncache(JavaRDD<?> rdd) {
    if (cached.remove(rdd) && !context.sc().isStopped()) {
      rdd.unpersist(false);
    }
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
    return context.parallelize(IntStream.range(0, count).boxed().toList(), count);
  }

  @Override
  public void close() {
    List<JavaRDD<?>> caches = List.copyOf(cached);
    caches.forEach(this::uncache);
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
  <T> JavaRDD<T> inLanes(JavaRDD<T> rdd) {
    return Lanes.of(rdd, cores.orElse(Integer.MAX_VALUE));
  }

  /** Sends gathered strips back out. Closing the result leaves the given strips open. */
  <S extends Strip> SparkStrips<S> spread(Strips<S> strips) {
    if (strips instanceof SparkStrips<S> onSpark) {
      return new SparkStrips<>(this, onSpark.rdd(), () -> {});
    }
    List<Shared<S>> handles =
        ((ThreadStrips<S>) strips).toList().stream().map(this::share).toList();
    JavaRDD<S> rdd = numbers(handles.size()).map(k -> handles.get(k).get());
    return new SparkStrips<>(this, rdd, () -> handles.forEach(this::release));
  }
}
