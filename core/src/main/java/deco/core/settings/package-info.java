/** Internal. Settings as users give them, and the declarations of those that shape learning. */
@NullMarked
package deco.core.settings;

import org.jspecify.annotations.NullMarked;
