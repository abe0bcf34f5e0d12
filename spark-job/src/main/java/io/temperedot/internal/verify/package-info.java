/** Checks a published result from its files alone. It shares no arithmetic with the solvers. */
package io.temperedot.internal.verify;
