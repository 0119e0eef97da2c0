/**
 * Internal. Tracking: each agent's private correction of the shared model, from its own recent
 * labels.
 */
@NullMarked
package deco.core.tracking;

import org.jspecify.annotations.NullMarked;
