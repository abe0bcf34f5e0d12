/** The primal network simplex for minimum-cost flow, on arrays. It knows nothing of transport. */
package io.temperedot.internal.simplex;
