/** What a solver returns: the verdict, the plan as a stream of entries, and the plan's totals. */
package io.temperedot.internal.plan;
