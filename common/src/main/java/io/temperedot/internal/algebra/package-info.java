/** The tempered algebra: the paper's deformed exponential, logarithm and divergence. */
package io.temperedot.internal.algebra;
