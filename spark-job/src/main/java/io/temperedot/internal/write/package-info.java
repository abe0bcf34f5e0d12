/** Writes a result: the plan, both sides and the summary. */
package io.temperedot.internal.write;
