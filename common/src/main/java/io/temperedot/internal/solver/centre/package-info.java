/**
 * Targets that are found and not given: the centres of balanced clusters, and the points of a
 * barycenter. {@code Tries} finds a start on samples, and {@code Rounds} is the one loop for both.
 */
package io.temperedot.internal.solver.centre;
