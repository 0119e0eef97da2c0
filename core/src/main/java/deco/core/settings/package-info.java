/** Internal. How settings are declared, parsed and passed around. */
@NullMarked
package deco.core.settings;

import org.jspecify.annotations.NullMarked;
