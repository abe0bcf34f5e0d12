/**
 * CSV as people save it. The encoding, separator, header and decimal mark are found from the start
 * of a file, and the rest is held to them: what does not fit is refused, never guessed.
 */
package io.temperedot.internal.read.csv;
