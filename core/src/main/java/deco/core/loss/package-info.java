/** Internal. The losses, and the constant predictor that they are compared with. */
@NullMarked
package deco.core.loss;

import org.jspecify.annotations.NullMarked;
