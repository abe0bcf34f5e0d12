/**
 * The ways in by name, which are all that Spark SQL and a Connect client have. {@link
 * io.temperedot.internal.sql.TransportSource} is the data source {@code tempered_ot}, and {@link
 * io.temperedot.internal.sql.ClientSource} serves the Python package.
 */
package io.temperedot.internal.sql;
