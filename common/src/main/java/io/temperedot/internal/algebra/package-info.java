/**
 * The tempered algebra: the paper's deformed exponential, logarithm and divergence. Also least
 * squares.
 */
package io.temperedot.internal.algebra;
