/** Internal. The versioned binary format of saved state. Records between subtasks use it too. */
@NullMarked
package deco.core.state;

import org.jspecify.annotations.NullMarked;
