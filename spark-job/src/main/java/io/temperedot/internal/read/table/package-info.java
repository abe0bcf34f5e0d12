/**
 * A table of any origin as a DataFrame with described columns, and the one way to read it: a scan
 * of some columns, whose rows are walked without boxing a number.
 */
package io.temperedot.internal.read.table;
