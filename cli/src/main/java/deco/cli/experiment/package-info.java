/** Internal. Grids of settings, and the experiments of the paper's Section VII. */
@NullMarked
package deco.cli.experiment;

import org.jspecify.annotations.NullMarked;
