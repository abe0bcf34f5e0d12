package io.temperedot;

/** What finds the plan. */
public enum Solver {
  /** The paper's solver: a tempered seed, scaled to the weights by Sinkhorn's iteration. */
  SINKHORN,
  /** The optimum of the tempered problem. */
  EXACT,
  /** The optimum of the unregularised problem, by the network simplex. */
  SIMPLEX
}
