package io.temperedot.internal.checkpoint;

import io.temperedot.internal.problem.Start;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Optional;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;

/**
 * The stored form of a checkpoint of one problem. Big-endian: the bytes {@code TOTC}, the version
 * (32 bits), the fingerprint (64), the iterations (32), λ, the source potentials, the target
 * potentials (doubles), and the CRC-32 of all that (32).
 */
record CheckpointFile(long fingerprint, int sources, int targets) {
  private static final int MAGIC = 0x544f5443;
  private static final int VERSION = 1;

  void write(Start start, OutputStream sink) throws IOException {
    CRC32 checksum = new CRC32();
    var out =
        new DataOutputStream(new BufferedOutputStream(new CheckedOutputStream(sink, checksum)));
    out.writeInt(MAGIC);
    out.writeInt(VERSION);
    out.writeLong(fingerprint);
    out.writeInt(start.iterations());
    out.writeDouble(start.lambda());
    for (double[] side : new double[][] {start.sourcePotentials(), start.targetPotentials()}) {
      for (double potential : side) {
        out.writeDouble(potential);
      }
    }
    out.flush();
    out.writeInt((int) checksum.getValue());
    out.flush();
  }

  /** Empty if the file is cut short, damaged, or of another version or problem. */
  Optional<Start> read(InputStream source) throws IOException {
    CRC32 checksum = new CRC32();
    var in = new DataInputStream(new CheckedInputStream(new BufferedInputStream(source), checksum));
    try {
      if (in.readInt() != MAGIC || in.readInt() != VERSION || in.readLong() != fingerprint) {
        return Optional.empty();
      }
      int iterations = in.readInt();
      Start start = new Start(in.readDouble(), side(in, sources), side(in, targets), iterations);
      int expected = (int) checksum.getValue();
      return in.readInt() == expected ? Optional.of(start) : Optional.empty();
    } catch (EOFException torn) {
      return Optional.empty();
    }
  }

  private static double[] side(DataInputStream in, int size) throws IOException {
    double[] potentials = new double[size];
    for (int k = 0; k < size; k++) {
      potentials[k] = in.readDouble();
    }
    return potentials;
  }
}
