/** Internal. */
@NullMarked
package deco.core.paper;

import org.jspecify.annotations.NullMarked;
