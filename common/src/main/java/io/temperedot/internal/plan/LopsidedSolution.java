package io.temperedot.internal.plan;

import io.temperedot.internal.strip.Strips;
import java.util.Optional;

/**
 * The outcome of a lopsided solve. What concerns the longer side is in strips like the problem's.
 *
 * @param solution its plan and its proof have no points of the longer side
 * @param margins that side of the plan, if there is one
 * @param marked that side's points in the proof, or else in the plan's bottleneck
 */
public record LopsidedSolution(
    Solution solution, Optional<Strips<Margin>> margins, Optional<Strips<MarkedRows>> marked) {}
