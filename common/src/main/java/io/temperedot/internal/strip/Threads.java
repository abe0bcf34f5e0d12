package io.temperedot.internal.strip;

import java.util.List;

/** The threads of this JVM as workers. */
public record Threads(int parallelism) implements Workers {
  /** One worker for each processor. */
  public static Threads all() {
    return new Threads(Runtime.getRuntime().availableProcessors());
  }

  @Override
  public <T> Resident<T> resident(T value) {
    return () -> value;
  }

  @Override
  public <S extends Strip> Strips<S> generate(int count, Maker<S> maker) {
    return new ThreadStrips<>(count, maker::make, parallelism, false);
  }

  /** Strips that are already in memory. */
  public <S extends Strip> Strips<S> of(List<S> strips) {
    return new ThreadStrips<>(strips, parallelism);
  }
}
