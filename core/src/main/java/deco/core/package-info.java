/** The public types of the learner: what goes in, what comes out, and how it refuses. */
@NullMarked
package deco.core;

import org.jspecify.annotations.NullMarked;
