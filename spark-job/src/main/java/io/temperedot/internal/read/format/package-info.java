/** Tells what a location holds, and opens it with Spark's reader for that format. */
package io.temperedot.internal.read.format;
