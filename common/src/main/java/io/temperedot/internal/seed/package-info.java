/**
 * The formulas that turn a row of costs into a row of a plan: the paper's seed, and the optimum.
 */
package io.temperedot.internal.seed;
