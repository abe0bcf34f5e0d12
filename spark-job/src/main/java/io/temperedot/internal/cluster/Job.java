package io.temperedot.internal.cluster;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.apache.spark.SerializableWritable;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import scala.collection.JavaConverters;
import scala.reflect.ClassTag$;
import scala.runtime.AbstractFunction2;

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
  @SuppressWarnings("unchecked")
  static <S, T> List<T> run(SparkWorkers workers, String name, JavaRDD<S> rdd, Task<S, T> task) {
    if (!workers.context().isLocal()) {
      Object[] wrapped =
          submit(workers, name, rdd, elements -> JavaSerialized.wrap(task.run(elements)));
      return Arrays.stream(wrapped)
          .map(result -> JavaSerialized.unwrap((SerializableWritable<JavaSerialized<T>>) result))
          .toList();
    }
    Map<Integer, T> results = new ConcurrentHashMap<>();
    Shared<Map<Integer, T>> shared = workers.share(results);
    try {
      Task<S, Boolean> handOver =
          elements -> {
            shared.get().put(TaskContext.getPartitionId(), task.run(elements));
            return true;
          };
      int count = submit(workers, name, rdd, handOver).length;
      return IntStream.range(0, count).mapToObj(results::get).toList();
    } finally {
      workers.release(shared);
    }
  }

  private static <S> Object[] submit(
      SparkWorkers workers, String name, JavaRDD<S> rdd, Task<S, ?> task) {
    return (Object[])
        workers.job(
            name, () -> rdd.context().runJob(rdd.rdd(), new Job<>(task), ClassTag$.MODULE$.Any()));
  }

  @Override
  @SuppressWarnings("deprecation") // The only Java view that Scala 2.12 and 2.13 share.
  public Object apply(TaskContext context, scala.collection.Iterator<S> elements) {
    return task.run(JavaConverters.asJavaIterator(elements));
  }
}
