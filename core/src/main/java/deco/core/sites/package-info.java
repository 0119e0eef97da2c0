/** Internal. Sites: separate jobs that exchange their sums, and never wait for each other. */
@NullMarked
package deco.core.sites;

import org.jspecify.annotations.NullMarked;
