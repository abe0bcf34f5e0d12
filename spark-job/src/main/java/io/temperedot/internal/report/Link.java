package io.temperedot.internal.report;

import java.io.Serializable;

/** One entry of a plan, between the points at two {@link Point#position positions}. */
public record Link(long source, long target, double mass, double cost) implements Serializable {}
