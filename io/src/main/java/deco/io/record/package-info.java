/**
 * Internal. Kafka values and JSON lines as other tools write them: envelopes, change events and
 * Avro.
 */
@NullMarked
package deco.io.record;

import org.jspecify.annotations.NullMarked;
