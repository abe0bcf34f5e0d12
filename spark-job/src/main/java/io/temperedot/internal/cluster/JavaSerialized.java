package io.temperedot.internal.cluster;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectOutput;
import java.util.Objects;
import org.apache.hadoop.io.Writable;
import org.apache.spark.SerializableWritable;
import org.jspecify.annotations.Nullable;

/**
 * Wraps whatever Spark broadcasts, caches, shuffles or collects for us, so that it goes through
 * Java's serialisation under any {@code spark.serializer}.
 *
 * <p>Kryo cannot take records or lambdas, and may be set to refuse every class that is not
 * registered. Spark registers {@link SerializableWritable} itself, and has it written to an object
 * stream, which is then handed to this class.
 */
public final class JavaSerialized<T> implements Writable {
  private @Nullable T content;

  /** Hadoop calls this before {@link #readFields}. */
  private JavaSerialized() {}

  /** The content must be {@link java.io.Serializable}. */
  public static <T> SerializableWritable<JavaSerialized<T>> wrap(T content) {
    JavaSerialized<T> wrapper = new JavaSerialized<>();
    wrapper.content = content;
    return new SerializableWritable<>(wrapper);
  }

  public static <T> T unwrap(SerializableWritable<JavaSerialized<T>> wrapped) {
    return Objects.requireNonNull(wrapped.value().content);
  }

  /** Lets go of the content, once Spark has its bytes. */
  void forget() {
    content = null;
  }

  @Override
  public void write(DataOutput out) throws IOException {
    ((ObjectOutput) out).writeObject(content);
  }

  @Override
  @SuppressWarnings("unchecked")
  public void readFields(DataInput in) throws IOException {
    try {
      content = (T) ((ObjectInput) in).readObject();
    } catch (ClassNotFoundException absent) {
      throw new IOException(absent);
    }
  }
}
