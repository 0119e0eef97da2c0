package deco.core;

/** One record of a stream as it was read: a sample, or the reason that it is none. */
public sealed interface Input permits Sample, Rejection {}
