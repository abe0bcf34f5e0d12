/** What a solve gives: a plan with its totals and its bound, or a proof that there is none. */
package io.temperedot.internal.plan;
