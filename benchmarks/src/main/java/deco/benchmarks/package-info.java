/** Microbenchmarks, and comparisons with Vowpal Wabbit. {@code benchmarks/run} starts them. */
@NullMarked
package deco.benchmarks;

import org.jspecify.annotations.NullMarked;
