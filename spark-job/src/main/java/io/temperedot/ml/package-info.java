/** Tempered transport as a stage of an MLlib {@code Pipeline}. Part of the public API. */
package io.temperedot.ml;
