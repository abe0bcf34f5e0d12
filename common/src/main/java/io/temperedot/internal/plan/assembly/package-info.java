/**
 * The one path from a solver's rows to a plan in the user's terms, with repeated points apart again
 * and all totals summed anew.
 */
package io.temperedot.internal.plan.assembly;
