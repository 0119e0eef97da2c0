/** Internal. Flink and Kafka inside this process. */
@NullMarked
package deco.cli.engine;

import org.jspecify.annotations.NullMarked;
