/** Internal. A job's settings: read from flags and YAML, checked, and resolved. */
@NullMarked
package deco.jobs.config;

import org.jspecify.annotations.NullMarked;
