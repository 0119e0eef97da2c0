/** Internal. The one operator that adds up the agents' reports. */
@NullMarked
package deco.flink.metrics;

import org.jspecify.annotations.NullMarked;
