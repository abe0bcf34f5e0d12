package io.temperedot.internal.store;

/** Spark reads every path as a glob pattern. */
public final class Globs {
  private Globs() {}

  /** The pattern that matches exactly this path. */
  public static String literal(String path) {
    return path.replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0");
  }
}
