/** Where a solver starts: from an earlier result, a coarser problem, an auction or a sample. */
package io.temperedot.internal.solver.start;
