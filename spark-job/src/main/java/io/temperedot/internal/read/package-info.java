/**
 * Reads costs, weights and ids in every accepted form, and refuses faults by name.
 *
 * <p>An {@link io.temperedot.internal.read.Origin} is opened as a table ({@code format}, {@code
 * csv}), its columns are given their roles ({@code column}), and a scan reads them ({@code table}).
 * Only matrices, which are no tables of named values, are read from their files directly.
 */
package io.temperedot.internal.read;
