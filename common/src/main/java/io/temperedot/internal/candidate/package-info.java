/**
 * The full passes of the exact solver. Each keeps, of all pairs, the few that carry mass at the
 * current potentials or nearly do, so that memory follows the plan's size.
 */
package io.temperedot.internal.candidate;
