/** Clouds of points, their metrics and their order, and the costs that are computed from them. */
package io.temperedot.internal.cost.point;
