/** Internal. From named features to positions in a vector. */
@NullMarked
package deco.core.features;

import org.jspecify.annotations.NullMarked;
