/** Gives the columns of a table their roles, from their names and types and the user's options. */
package io.temperedot.internal.read.column;
