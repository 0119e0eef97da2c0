/** Internal. The compressors of Definition 1, each with its wire format. */
@NullMarked
package deco.core.compression;

import org.jspecify.annotations.NullMarked;
