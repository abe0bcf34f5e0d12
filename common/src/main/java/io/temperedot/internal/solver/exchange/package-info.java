/**
 * The unregularised optimum of sharded rows, in rounds in which the shards price their pairs and
 * the driver solves a small flow.
 */
package io.temperedot.internal.solver.exchange;
