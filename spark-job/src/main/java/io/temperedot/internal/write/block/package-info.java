/** Writes any costs as a Parquet block matrix, with the ids and weights beside it. */
package io.temperedot.internal.write.block;
