package io.temperedot.internal.cluster;

import io.temperedot.internal.strip.Workers;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.spark.SerializableWritable;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;

/**
 * A read-only value that tasks can reach. On a cluster it is a broadcast. In local mode tasks run
 * in the driver's JVM, so they get the object itself, without a copy.
 */
public final class Shared<T> implements Workers.Resident<T> {
  private static final long serialVersionUID = 1;
  private static final Map<Long, Object> LOCAL = new ConcurrentHashMap<>();
  private static final AtomicLong KEYS = new AtomicLong();

  private final long key = KEYS.incrementAndGet();
  private final @Nullable Broadcast<SerializableWritable<JavaSerialized<T>>> broadcast;
  private final @Nullable T carried;

  /** A value that goes wherever this handle goes, and needs no release. */
  Shared(T value) {
    broadcast = null;
    carried = value;
  }

  Shared(JavaSparkContext context, T value) {
    carried = null;
    if (context.isLocal()) {
      LOCAL.put(key, value);
      broadcast = null;
    } else {
      broadcast = context.broadcast(JavaSerialized.wrap(value));
    }
  }

  @Override
  @SuppressWarnings("unchecked")
  public T get() {
    if (carried != null) {
      return carried;
    }
    return broadcast != null
        ? JavaSerialized.unwrap(broadcast.value())
        : (T) Objects.requireNonNull(LOCAL.get(key), "This result is closed");
  }

  /**
   * Drops the executors' copies, and the driver's object, which only tasks may then ask for. A task
   * that is recomputed fetches the compressed bytes that Spark made of it.
   */
  void evict() {
    if (broadcast != null) {
      broadcast.unpersist(false);
      broadcast.value().value().forget();
    }
  }

  void destroy() {
    if (broadcast != null) {
      broadcast.destroy();
    } else {
      LOCAL.remove(key);
    }
  }
}
