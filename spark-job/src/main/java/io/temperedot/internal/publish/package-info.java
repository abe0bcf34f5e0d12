/**
 * Puts a result into an output folder so that a reader finds the earlier one whole, the new one
 * whole, or no {@code _SUCCESS}. It asks two things of a file system: a renamed or uploaded file
 * arrives whole, and a listing shows every file that has been written.
 */
package io.temperedot.internal.publish;
