/**
 * Internal. What users write, and how it is read: cells, times, settings, and the names of
 * features.
 */
@NullMarked
package deco.core.input;

import org.jspecify.annotations.NullMarked;
