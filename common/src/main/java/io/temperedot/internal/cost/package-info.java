/**
 * Dense, sparse and point costs. A solver sees them through a {@code Geometry}: as strips of rows,
 * by pricing, and as a coarser problem.
 */
package io.temperedot.internal.cost;
