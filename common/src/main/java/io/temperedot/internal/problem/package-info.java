/**
 * What a solver is asked: the problem, the settings, where to start and whom to keep informed, and
 * the problem laid out in rows and columns.
 */
package io.temperedot.internal.problem;
