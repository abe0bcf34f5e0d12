/**
 * Proofs that no plan exists: sets of points that break Hall's condition, and the search for them.
 */
package io.temperedot.internal.plan.proof;
