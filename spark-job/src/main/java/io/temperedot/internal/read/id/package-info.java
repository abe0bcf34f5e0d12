/** The user's ids: by position, packed for the executors, and indexed. */
package io.temperedot.internal.read.id;
