/** Internal. Compressed gossip with error feedback, and the choice of its step size. */
@NullMarked
package deco.core.gossip;

import org.jspecify.annotations.NullMarked;
