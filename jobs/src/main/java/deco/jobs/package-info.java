/** Internal. A run: its settings, sources and sinks, wired into a Flink job. */
@NullMarked
package deco.jobs;

import org.jspecify.annotations.NullMarked;
