/** Internal. The binary forms of values, in saved state and between subtasks. */
@NullMarked
package deco.core.binary;

import org.jspecify.annotations.NullMarked;
