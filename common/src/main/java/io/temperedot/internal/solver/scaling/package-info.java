/** The paper's solver: a seed, and Sinkhorn's scaling of it. */
package io.temperedot.internal.solver.scaling;
