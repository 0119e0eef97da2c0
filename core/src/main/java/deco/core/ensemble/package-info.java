/**
 * Internal. The engine of recipes 1 and 2 of {@code auto}. It is sealed: its bits are released, and
 * only the plan names it.
 */
@NullMarked
package deco.core.ensemble;

import org.jspecify.annotations.NullMarked;
