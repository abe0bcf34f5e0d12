/** The tempered algebra, the paper's seeds, and the closed forms that turn costs into a plan. */
package io.temperedot.internal.regularizer;
