/** Internal. The source for files, and what deco's sources and readers have in common. */
@NullMarked
package deco.flink.source;

import org.jspecify.annotations.NullMarked;
