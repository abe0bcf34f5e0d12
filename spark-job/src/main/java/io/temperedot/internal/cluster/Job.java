package io.temperedot.internal.cluster;

import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import org.apache.spark.SerializableWritable;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import scala.Function2;
import scala.collection.JavaConverters;
import scala.reflect.ClassTag$;
import scala.runtime.AbstractFunction2;
import scala.runtime.BoxedUnit;

/**
 * A Spark job that gives one result for each partition. It is a class, and makes no new RDD,
 * because for each lambda and for {@code collect} Spark parses class files, at every iteration.
 */
final class Job<S> extends AbstractFunction2<TaskContext, scala.collection.Iterator<S>, Object>
    implements Serializable {
  private static final long serialVersionUID = 1;

  /** Makes one result from the elements of a partition. */
  interface Task<S, T> extends Serializable {
    T run(Iterator<S> elements);
  }

  private final Task<S, ?> task;

  private Job(Task<S, ?> task) {
    this.task = task;
  }

  /** The results, in the order of the partitions. In local mode they are not copied. */
  static <S, T> List<T> run(SparkWorkers workers, String name, JavaRDD<S> rdd, Task<S, T> task) {
    Map<Integer, T> results = new TreeMap<>();
    run(workers, name, rdd, task, results::put);
    return List.copyOf(results.values());
  }

  /**
   * Hands over each partition's number and result as its task ends, and keeps neither. The handler
   * runs on the thread of Spark's scheduler, once for each partition, so it must start no job.
   */
  @SuppressWarnings("unchecked")
  static <S, T> void run(
      SparkWorkers workers,
      String name,
      JavaRDD<S> rdd,
      Task<S, T> task,
      BiConsumer<Integer, T> handler) {
    if (!workers.context().isLocal()) {
      submit(
          workers,
          name,
          rdd,
          elements -> JavaSerialized.wrap(task.run(elements)),
          (k, result) ->
              handler.accept(
                  k, JavaSerialized.unwrap((SerializableWritable<JavaSerialized<T>>) result)));
      return;
    }
    Map<Integer, T> results = new ConcurrentHashMap<>();
    Shared<Map<Integer, T>> shared = workers.share(results);
    try {
      Task<S, Boolean> handOver =
          elements -> {
            shared.get().put(TaskContext.getPartitionId(), task.run(elements));
            return true;
          };
      submit(workers, name, rdd, handOver, (k, done) -> handler.accept(k, results.remove(k)));
    } finally {
      workers.release(shared);
    }
  }

  private static <S> void submit(
      SparkWorkers workers,
      String name,
      JavaRDD<S> rdd,
      Task<S, ?> task,
      BiConsumer<Integer, Object> handler) {
    Function2<Object, Object, BoxedUnit> onResult =
        (partition, result) -> {
          handler.accept((Integer) partition, result);
          return BoxedUnit.UNIT;
        };
    workers.job(
        name,
        () -> {
          rdd.context().runJob(rdd.rdd(), new Job<>(task), onResult, ClassTag$.MODULE$.Any());
          return true;
        });
  }

  @Override
  @SuppressWarnings("deprecation") // The only Java view that Scala 2.12 and 2.13 share.
  public Object apply(TaskContext context, scala.collection.Iterator<S> elements) {
    return task.run(JavaConverters.asJavaIterator(elements));
  }
}
