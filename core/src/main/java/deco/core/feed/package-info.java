/** Internal. Input that can be read again from its start. */
@NullMarked
package deco.core.feed;

import org.jspecify.annotations.NullMarked;
