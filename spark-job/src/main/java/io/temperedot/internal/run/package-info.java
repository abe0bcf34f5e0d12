/**
 * Runs a command from its options to its summary: read, solve, write and publish, with every
 * failure turned into a status and a message.
 */
package io.temperedot.internal.run;
