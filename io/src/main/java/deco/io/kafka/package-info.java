/** Internal. Kafka as a client sees it: addresses, topics, and writing samples. */
@NullMarked
package deco.io.kafka;

import org.jspecify.annotations.NullMarked;
