/** Finds each row's cheapest pairs: by a scan, by a k-d tree, or behind a screen in floats. */
package io.temperedot.internal.cost.pricing;
