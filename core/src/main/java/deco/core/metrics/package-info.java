/** Internal. The observer: it adds up what agents report, and never affects what they learn. */
@NullMarked
package deco.core.metrics;

import org.jspecify.annotations.NullMarked;
