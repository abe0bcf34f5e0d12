/** Tells the forms of stored costs apart, and reads those that are matrices. */
package io.temperedot.internal.read.matrix;
