/**
 * Plans, given by a formula or by a list of links, with their totals; and the certificates: bounds
 * on the optimum, and proofs that there is no plan.
 */
package io.temperedot.internal.plan;
