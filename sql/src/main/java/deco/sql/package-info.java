/**
 * Internal. The model provider {@code deco} for Flink SQL's {@code CREATE MODEL} and {@code
 * ML_PREDICT}.
 */
@NullMarked
package deco.sql;

import org.jspecify.annotations.NullMarked;
