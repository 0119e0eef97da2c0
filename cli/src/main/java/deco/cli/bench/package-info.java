/** Internal. Throughput and latency experiments, each against a baseline in the same run. */
@NullMarked
package deco.cli.bench;

import org.jspecify.annotations.NullMarked;
