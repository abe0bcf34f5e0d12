/**
 * Wasserstein distances between single columns, or between projections on lines. They follow from
 * sorting, which Spark does on packed runs of values, so no column is ever in one place.
 */
package io.temperedot.internal.drift;
