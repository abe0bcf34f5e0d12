/**
 * Reads numeric Parquet columns a page at a time, from any position.
 *
 * <p>Parquet's own reader loads a whole row group and hands over one value for each call. pyarrow
 * puts a whole table of blocks into one row group, so that would take the matrix's size in every
 * task. Footers, page headers, codecs and the rarer encodings are still Parquet's.
 */
package io.temperedot.internal.read.block.page;
