/** Internal. What a run puts out, as JSON, and the directory that it goes to. */
@NullMarked
package deco.jobs.results;

import org.jspecify.annotations.NullMarked;
