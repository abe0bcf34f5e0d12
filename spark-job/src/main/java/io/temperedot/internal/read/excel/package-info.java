/** Reads a sheet of an Excel workbook as CSV, so that it gets the same headers and checks. */
package io.temperedot.internal.read.excel;
