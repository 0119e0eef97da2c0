/** Internal. The {@code deco} command. */
@NullMarked
package deco.cli;

import org.jspecify.annotations.NullMarked;
