/** Internal. The agent, written once as a state machine without I/O, and groups of them. */
@NullMarked
package deco.core.agent;

import org.jspecify.annotations.NullMarked;
