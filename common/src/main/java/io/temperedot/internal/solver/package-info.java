/**
 * The solvers, one class for each method. {@code Transport} is the way in, and {@code Method} says
 * which runs when.
 */
package io.temperedot.internal.solver;
