/**
 * Costs as solvers see them: strips of whole rows, stored dense, stored sparse, or computed from
 * points tile by tile.
 */
package io.temperedot.internal.cost;
