/** Internal. Coin-betting potentials, and the map from a state to a model. */
@NullMarked
package deco.core.betting;

import org.jspecify.annotations.NullMarked;
