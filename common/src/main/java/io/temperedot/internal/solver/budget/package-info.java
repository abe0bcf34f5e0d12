/**
 * Plans under sizes and budgets, which no network of flows can hold. Each limit gets a price, under
 * which every source chooses by itself. {@code PriceAscent} finds the prices by Newton's method on
 * the tempered dual. For a whole plan the workers {@code Draw} from the fractional one, and the
 * driver's {@code Repair} mends a bounded {@code Core} of rows. The rows are always the sources.
 */
package io.temperedot.internal.solver.budget;
