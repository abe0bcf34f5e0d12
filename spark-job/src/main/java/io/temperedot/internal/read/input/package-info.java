/** What a run is asked to read, and the tables behind it with their columns' roles. */
package io.temperedot.internal.read.input;
