/** Where a solver starts: from an earlier result, a coarser problem, cost scaling or a sample. */
package io.temperedot.internal.solver.start;
