/** Internal. Who the agents are, who talks to whom, and with what weights. */
@NullMarked
package deco.core.graph;

import org.jspecify.annotations.NullMarked;
