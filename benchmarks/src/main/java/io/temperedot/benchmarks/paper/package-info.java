/** Reruns the paper's experiments on the product's solvers, and writes the results as CSV. */
package io.temperedot.benchmarks.paper;
