package io.temperedot.internal.plan;

/** Something about a solve that its caller should put into words. */
public enum Remark {
  /** The plan has more links than were asked for, and no λ gives fewer. */
  FEWEST_LINKS,
  /** The allowed pairs give no smoother plan. */
  MOST_LINKS,
  /** The divergence stays below the radius at any λ. */
  RADIUS_SLACK,
  /** The plan is the simplex's, since a vertex has at least the links that were asked for. */
  VERTEX_FOR_COUNT,
  /** The plan is the simplex's, since ties or repeats give any tempered plan far too many links. */
  VERTEX_FOR_TIES,
  /** The proof holds for the seed's support, and perhaps not for all allowed pairs. */
  SEED_ONLY,
  /** The last permitted iteration fell short. */
  OUT_OF_ITERATIONS,
  /** The error stopped falling. */
  STALLED,
  /** The potentials are so large that doubles round away the costs that decide the plan. */
  UNRESOLVED,
  /** The limits that have a price in the {@link Ledger} cannot all be kept, even in fractions. */
  LIMITS_CONFLICT,
  /** The proof's sources cannot reach their minimum, even with all targets to themselves. */
  FITS_NOWHERE,
  /** A fractional plan exists, but no whole one was found. The {@link Ledger} has the nearest. */
  NO_WHOLE_PLAN
}
