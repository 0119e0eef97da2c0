/**
 * Internal. The paper's algorithm, and nothing else: Ortega and Jafarkhani, <i>Decentralized
 * Parameter-Free Online Learning with Compressed Gossip</i>. Read it in this order:
 *
 * <ol>
 *   <li>{@link DecoEf}: one agent's round of Algorithm 1, for a convex {@link Loss}.
 *   <li>{@link StepRule} and {@link Potential}: the bet, from Definition 2.
 *   <li>{@link SharedVector}: the state G, its tracker Ĝ, and a substep of gossip.
 *   <li>{@link Compressor}, {@link Graph} and {@link Schedule}: C, W and q(t).
 *   <li>{@link Theory}: the γ, the schedule and the regret bound of Theorem 2 and Corollary 1.
 * </ol>
 */
@NullMarked
package deco.core.paper;

import org.jspecify.annotations.NullMarked;
