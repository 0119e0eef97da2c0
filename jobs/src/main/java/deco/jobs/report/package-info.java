/** Internal. Reports as one HTML file that works offline. */
@NullMarked
package deco.jobs.report;

import org.jspecify.annotations.NullMarked;
