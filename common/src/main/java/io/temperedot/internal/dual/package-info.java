/**
 * Maximises a dual objective over the column potentials, the rows being solved exactly: Anderson
 * mixing, and Newton's method with its linear solver.
 */
package io.temperedot.internal.dual;
