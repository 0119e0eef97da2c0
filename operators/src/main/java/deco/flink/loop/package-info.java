/** Internal. The agent operator, the feedback loop that carries its gossip, and admission. */
@NullMarked
package deco.flink.loop;

import org.jspecify.annotations.NullMarked;
