/** Internal. What users give: the limits on it, its encodings, and how errors quote it. */
@NullMarked
package deco.core.input;

import org.jspecify.annotations.NullMarked;
