/** Which method suits a problem of a given shape. Every threshold for that choice is here. */
package io.temperedot.internal.strategy;
