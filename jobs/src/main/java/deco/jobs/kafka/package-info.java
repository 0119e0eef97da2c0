/** Internal. A job's Kafka source and sinks, on Flink's Kafka connector. */
@NullMarked
package deco.jobs.kafka;

import org.jspecify.annotations.NullMarked;
