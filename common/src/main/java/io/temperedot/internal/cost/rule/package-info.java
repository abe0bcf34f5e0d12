/** How the user's values become costs: scores, a limit, and the rules on pairs. */
package io.temperedot.internal.cost.rule;
