/**
 * The way in to the solvers, which is {@code Session}, and the one orchestration of a solve over
 * rows that are resident or sharded. The methods themselves are in the packages below.
 */
package io.temperedot.internal.solver;
