/** Reads and checks a source or target table, and keeps its rows on the driver or in shards. */
package io.temperedot.internal.read.side;
