/** Internal. The paper's synthetic stream, and writers that send samples to a file or a topic. */
@NullMarked
package deco.generators;

import org.jspecify.annotations.NullMarked;
