/** Internal. Totals of what agents report. Nothing here affects what they learn. */
@NullMarked
package deco.core.metrics;

import org.jspecify.annotations.NullMarked;
