/** Internal. Users' text: decoding it, and showing it safely in messages. */
@NullMarked
package deco.core.text;

import org.jspecify.annotations.NullMarked;
