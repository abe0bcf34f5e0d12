package io.temperedot.internal.cluster;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import java.io.Serializable;

/**
 * Wraps whatever Spark broadcasts, caches, shuffles or collects for us. Many clusters use Kryo,
 * which cannot take records, and this makes it hand over to Java's serialisation.
 */
@DefaultSerializer(JavaSerializer.class)
final class Parcel<T> implements Serializable {
  private static final long serialVersionUID = 1;

  private final T content;

  Parcel(T content) {
    this.content = content;
  }

  T content() {
    return content;
  }
}
