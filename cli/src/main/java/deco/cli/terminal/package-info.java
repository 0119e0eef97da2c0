/** Internal. The user's terminal: results, progress, and Ctrl-C. */
@NullMarked
package deco.cli.terminal;

import org.jspecify.annotations.NullMarked;
