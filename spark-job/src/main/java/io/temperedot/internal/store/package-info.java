/** Files on any Hadoop file system: which of them are data, and whose fault a failed read is. */
package io.temperedot.internal.store;
