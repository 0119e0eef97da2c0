/** Internal. The learners: how an agent turns gradients into a state, and a state into a model. */
@NullMarked
package deco.core.learner;

import org.jspecify.annotations.NullMarked;
