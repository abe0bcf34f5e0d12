/**
 * Sparse optimal transport on Spark. Start at {@link io.temperedot.TemperedOt}.
 *
 * <p>This package and {@code io.temperedot.ml} are the public API. All that is under {@code
 * io.temperedot.internal} may change in any release.
 */
package io.temperedot;
