/**
 * Checks a published result from its files, and a proof of optimality against the inputs. It shares
 * nothing with the solvers but the costs.
 */
package io.temperedot.internal.verify;
