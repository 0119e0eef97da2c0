/** Internal. The settings of a run, checked and turned into the objects they name. */
@NullMarked
package deco.core.network;

import org.jspecify.annotations.NullMarked;
