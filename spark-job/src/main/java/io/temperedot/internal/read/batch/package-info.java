/**
 * The one form in which the rows of any table are held, cached and shuffled: a batch of columns.
 */
package io.temperedot.internal.read.batch;
