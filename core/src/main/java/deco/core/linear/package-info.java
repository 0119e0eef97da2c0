/**
 * Internal. The linear model that the agents share: its tasks, its learners, the scaler and sparse
 * gossip.
 */
@NullMarked
package deco.core.linear;

import org.jspecify.annotations.NullMarked;
