/** Draws a result as one self-contained page, whose size does not grow with the problem. */
package io.temperedot.internal.report;
