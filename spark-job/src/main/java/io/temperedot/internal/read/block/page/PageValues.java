package io.temperedot.internal.read.block.page;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ValuesType;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;

/** A page's values that are not null, in order, as doubles. True is 1. */
interface PageValues {
  /** Reads the next values. */
  void read(double[] into, int from, int count);

  /** Passes over the next values. */
  default void skip(int count) {
    double[] scratch = new double[Math.min(count, 1024)];
    for (int left = count; left > 0; left -= scratch.length) {
      read(scratch, 0, Math.min(left, scratch.length));
    }
  }

  /** Values that are positions in a dictionary. */
  static PageValues of(ByteBuffer bytes, double[] dictionary) {
    HybridRuns positions = new HybridRuns(bytes, bytes.hasRemaining() ? bytes.get() : 0);
    return (into, from, count) -> positions.lookUp(dictionary, into, from, count);
  }

  /** Values in any encoding that needs no dictionary. */
  static PageValues of(ByteBuffer bytes, Leaf leaf, Encoding encoding, int slots)
      throws IOException {
    if (encoding == Encoding.PLAIN && leaf.type() == PrimitiveTypeName.DOUBLE) {
      return new PlainDoubles(bytes.asDoubleBuffer());
    }
    if (encoding == Encoding.PLAIN && leaf.type() == PrimitiveTypeName.FLOAT) {
      FloatBuffer floats = bytes.asFloatBuffer();
      return (into, from, count) -> {
        for (int k = from; k < from + count; k++) {
          into[k] = floats.get();
        }
      };
    }
    ValuesReader reader = encoding.getValuesReader(leaf.descriptor(), ValuesType.VALUES);
    reader.initFromPage(slots, ByteBufferInputStream.wrap(bytes.slice()));
    return (into, from, count) -> {
      for (int k = from; k < from + count; k++) {
        into[k] = next(reader, leaf);
      }
    };
  }

  private static double next(ValuesReader reader, Leaf leaf) {
    return switch (leaf.type()) {
      case DOUBLE -> reader.readDouble();
      case FLOAT -> reader.readFloat();
      case BOOLEAN -> reader.readBoolean() ? 1 : 0;
      case INT32 -> {
        int whole = reader.readInteger();
        yield scaled(leaf.unsigned() ? Integer.toUnsignedLong(whole) : whole, leaf);
      }
      case INT64 -> {
        long whole = reader.readLong();
        yield leaf.unsigned() && whole < 0 ? whole + 0x1p64 : scaled(whole, leaf);
      }
      default ->
          new BigDecimal(new BigInteger(reader.readBytes().getBytes()), leaf.scale()).doubleValue();
    };
  }

  private static double scaled(long whole, Leaf leaf) {
    return leaf.scale() == 0
        ? (double) whole
        : BigDecimal.valueOf(whole, leaf.scale()).doubleValue();
  }

  /** The usual case, which is one copy of memory. */
  record PlainDoubles(DoubleBuffer doubles) implements PageValues {
    @Override
    public void read(double[] into, int from, int count) {
      doubles.get(into, from, count);
    }

    @Override
    public void skip(int count) {
      doubles.position(doubles.position() + count);
    }
  }
}
