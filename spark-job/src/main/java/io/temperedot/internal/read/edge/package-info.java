/** Reads an edge list, and builds the rows of a sparse matrix from it. */
package io.temperedot.internal.read.edge;
