/** Internal. Event time: reading it from text, and estimating how far a stream has come. */
@NullMarked
package deco.core.time;

import org.jspecify.annotations.NullMarked;
