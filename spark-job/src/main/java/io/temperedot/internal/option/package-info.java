/** Every option, defined once for the command line, the Java API, job files and summaries. */
package io.temperedot.internal.option;
