/** The command line: arguments in; progress, a short result and an exit code out. */
package io.temperedot.internal.cli;
