/** The public entry point for adding the learner to a Flink job. */
@NullMarked
package deco.flink;

import org.jspecify.annotations.NullMarked;
