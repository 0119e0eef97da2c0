/** Internal. The boundary between an agent and what it learns. */
@NullMarked
package deco.core.engine;

import org.jspecify.annotations.NullMarked;
