/** What a solver is asked: the problem, the settings, where to start, and whom to keep informed. */
package io.temperedot.internal.problem;
