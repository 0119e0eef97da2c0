/** Internal. Linear models, and how they scale a row before they score it. */
@NullMarked
package deco.core.model;

import org.jspecify.annotations.NullMarked;
