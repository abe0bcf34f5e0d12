/** Keeps the longer side of a problem on the executors, in shards of neighbouring rows. */
package io.temperedot.internal.read.shard;
