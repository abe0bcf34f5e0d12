/**
 * What a side of the problem asks of its sums: fixed, between bounds, or relaxed at a penalty. Each
 * kind gives its term of the dual objective, and the solvers need to know no more of it.
 */
package io.temperedot.internal.marginal;
