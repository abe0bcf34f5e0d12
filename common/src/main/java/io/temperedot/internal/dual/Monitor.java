package io.temperedot.internal.dual;

/** Counts iterations, and may end them. */
public interface Monitor {
  /** Hears of a new iterate, and tells whether to go on. */
  boolean proceed(Iterate point);
}
