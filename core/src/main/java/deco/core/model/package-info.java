/** Internal. Saved models: their file, and how rows are scored, tested and explained with them. */
@NullMarked
package deco.core.model;

import org.jspecify.annotations.NullMarked;
