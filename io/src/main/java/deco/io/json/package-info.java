/** Internal. A sample as a JSON object, in a Kafka value or on a line of a file. */
@NullMarked
package deco.io.json;

import org.jspecify.annotations.NullMarked;
