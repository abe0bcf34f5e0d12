/**
 * The unregularised optimum on a line. Under a convex cost some cheapest plan never crosses, so it
 * follows from the amounts that the points move. {@code Shooting} chooses those, {@code Staircase}
 * gives the plan and its potentials, and {@code LineSolver} proves them against all pairs.
 */
package io.temperedot.internal.solver.line;
