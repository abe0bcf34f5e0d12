/**
 * Tables of any origin behind one cursor: named columns, and rows that are read on executors or on
 * the driver without boxing a number.
 */
package io.temperedot.internal.read.table;
