/** Internal. How records cross the network and how state is saved, without Kryo. */
@NullMarked
package deco.flink.wire;

import org.jspecify.annotations.NullMarked;
