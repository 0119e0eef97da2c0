/** Internal. The one operator that adds up the agents' reports. */
@NullMarked
package deco.flink.observer;

import org.jspecify.annotations.NullMarked;
