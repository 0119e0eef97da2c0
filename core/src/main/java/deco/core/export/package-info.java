/** Internal. Reading an exported model. */
@NullMarked
package deco.core.export;

import org.jspecify.annotations.NullMarked;
