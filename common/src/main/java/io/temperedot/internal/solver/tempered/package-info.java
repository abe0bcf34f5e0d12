/**
 * The tempered optimum, by Newton's method on the dual, and the searches for λ and for the price of
 * a quota.
 */
package io.temperedot.internal.solver.tempered;
