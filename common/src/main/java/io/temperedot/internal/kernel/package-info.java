/** The inner loops, on the Vector API and as plain loops. One of the two is chosen once. */
package io.temperedot.internal.kernel;
