package io.temperedot;

/** Which plan pays the costs. */
public enum Objective {
  /** The plan itself, which is the default. */
  EXPECTED,
  /** The tempered plan. */
  MEASURED
}
