/** Internal. What the paper proves, as numbers: conditions, constants and the regret bound. */
@NullMarked
package deco.core.theory;

import org.jspecify.annotations.NullMarked;
