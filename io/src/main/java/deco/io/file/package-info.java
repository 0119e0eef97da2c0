/** Internal. Files of samples as people have them: LIBSVM, JSON Lines and tables. */
@NullMarked
package deco.io.file;

import org.jspecify.annotations.NullMarked;
