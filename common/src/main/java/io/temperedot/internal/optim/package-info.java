/**
 * Numerical optimisation that knows nothing of transport: Anderson mixing, and Newton's method with
 * conjugate gradients and an approximate Cholesky factor as its linear solver.
 */
package io.temperedot.internal.optim;
