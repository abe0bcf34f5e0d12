package io.temperedot.internal.read;

/** A problem as read: with both sides on the driver, or with the longer one on the executors. */
public sealed interface Reading permits Loaded, LongSide {}
