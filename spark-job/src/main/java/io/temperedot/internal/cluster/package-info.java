/** Passes on Spark: broadcast a function, run it on every strip, and combine in a fixed order. */
package io.temperedot.internal.cluster;
