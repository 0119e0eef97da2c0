/** Internal. The paper's synthetic workload. */
@NullMarked
package deco.data.synthetic;

import org.jspecify.annotations.NullMarked;
