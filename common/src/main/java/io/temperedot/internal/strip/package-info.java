/**
 * The one interface through which solvers touch a matrix: apply a function to every strip of rows,
 * and combine the results in a fixed order. Threads implement it here, Spark in the job.
 */
package io.temperedot.internal.strip;
