/** Carries a table's columns through a plan, from either side to the other. */
package io.temperedot.internal.carry;
