/** The commands other than solve and match, each a thin layer on a run. */
package io.temperedot.internal.run.command;
