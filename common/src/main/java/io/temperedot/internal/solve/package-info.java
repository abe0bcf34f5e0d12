/**
 * The solvers, from {@link io.temperedot.internal.solve.Transport} down: they lay the problem out,
 * choose λ, drive the iterations, and give the verdict.
 */
package io.temperedot.internal.solve;
