/** Saves a solver's potentials now and then, so that the same command resumes after a crash. */
package io.temperedot.internal.checkpoint;
