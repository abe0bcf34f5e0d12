/**
 * The unregularised optimum of resident rows, by the network simplex with column generation or by
 * cost scaling, and its ties.
 */
package io.temperedot.internal.solver.vertex;
