/** Internal. The commands that look at a job from outside: {@code status} and {@code serve}. */
@NullMarked
package deco.cli.serve;

import org.jspecify.annotations.NullMarked;
