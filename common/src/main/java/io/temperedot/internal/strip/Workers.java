package io.temperedot.internal.strip;

import java.io.Serializable;

/** A place to run passes: the driver's threads or a Spark cluster. */
public interface Workers {
  /** Makes the strip with a given number. */
  interface Maker<S> extends Serializable {
    S make(int strip);
  }

  /** A small handle to a value that the workers hold. */
  interface Resident<T> extends Serializable {
    T get();
  }

  /** Sends a value to the workers, who keep it until they are closed. */
  <T> Resident<T> resident(T value);

  /** How many strips keep these workers busy. It follows from settings, never from timing. */
  int parallelism();

  /**
   * Workers for passes that keep little, and are so short that scheduling them would take longer
   * than the work: the driver's threads if those are the same cores, and otherwise these workers.
   */
  default Workers forShortPasses() {
    return this;
  }

  /** Strips that are cheap to make from what {@code maker} captures, which is broadcast once. */
  <S extends Strip> Strips<S> generate(int count, Maker<S> maker);
}
