/** Strips of costs, read a row at a time, and their dense and sparse forms. */
package io.temperedot.internal.cost.stored;
