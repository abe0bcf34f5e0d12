/**
 * Turns a block matrix into strips of whole rows.
 *
 * <p>A first job reads only the blocks' places and shapes, and the driver checks that they tile a
 * matrix. Then each strip's task reads the pages that it needs from the files. A DataFrame, or
 * files whose pages each serve many strips, go through one shuffle instead.
 */
package io.temperedot.internal.read.block;
