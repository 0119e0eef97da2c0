/** Internal. The state directory, and the checks that a job may resume from it. */
@NullMarked
package deco.jobs.state;

import org.jspecify.annotations.NullMarked;
