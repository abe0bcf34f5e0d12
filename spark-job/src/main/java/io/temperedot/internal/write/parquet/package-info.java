/** Writes folders of Parquet files straight from RDD tasks, which spares Spark SQL's start-up. */
package io.temperedot.internal.write.parquet;
