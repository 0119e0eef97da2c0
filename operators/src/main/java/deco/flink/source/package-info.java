/** Internal. Sources of our own, on Flink's splits that count through a range. */
@NullMarked
package deco.flink.source;

import org.jspecify.annotations.NullMarked;
