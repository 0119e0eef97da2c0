/** Internal. The one way from a table's row, a JSON object or an Avro record to a sample. */
@NullMarked
package deco.core.rows;

import org.jspecify.annotations.NullMarked;
