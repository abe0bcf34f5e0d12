/** Parquet files as tables, read with Parquet's own classes wherever the columns are plain. */
package io.temperedot.internal.read.parquet;
