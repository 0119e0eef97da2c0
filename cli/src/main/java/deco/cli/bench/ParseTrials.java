package deco.cli.bench;

import deco.core.Input;
import deco.core.Sample;
import deco.core.input.Settings;
import deco.core.plan.Schema;
import deco.generators.SyntheticStream;
import deco.io.json.SampleWriter;
import deco.io.kafka.KafkaRecordParser;
import deco.io.record.RecordDecoder;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Measures the nanoseconds from a Kafka value to its sample, for the same samples in each shape.
 */
final class ParseTrials {
  private static final int RECORDS = 2000;

  private final Settings settings;
  private final Duration window;
  private final FlatRows rows = new FlatRows(SyntheticStream.PAPER_DIMENSION);

  ParseTrials(Settings settings, Duration window) {
    this.settings = settings;
    this.window = window;
  }

  double arrays() {
    Schema schema = Schema.of(settings);
    return nanos(schema, RecordDecoder.PLAIN, new SampleWriter(schema)::write);
  }

  double flatJson() {
    return nanos(Schema.of(rows.toRead(settings)), RecordDecoder.PLAIN, rows::json);
  }

  double avro() {
    return nanos(
        Schema.of(rows.toRead(settings)),
        new RecordDecoder(FlatRows.SCHEMA_ID, rows.avroSchema()),
        rows::avro);
  }

  private double nanos(Schema schema, RecordDecoder decoder, Function<Sample, byte[]> writer) {
    List<Sample> samples =
        new SyntheticStream(SyntheticStream.PAPER_AGENTS, schema.dimension(), RECORDS, 0).samples();
    List<ConsumerRecord<byte[], byte[]>> records =
        samples.stream()
            .map(sample -> new ConsumerRecord<>("bench", 0, 0, new byte[0], writer.apply(sample)))
            .toList();
    KafkaRecordParser parser = new KafkaRecordParser(schema, decoder, warning -> {});
    long start = System.nanoTime();
    long count = 0;
    do {
      for (int i = 0; i < RECORDS; i++) {
        Input parsed = parser.parse(records.get(i));
        if (!(parsed instanceof Sample sample) || sample.label() != samples.get(i).label()) {
          throw new IllegalStateException("A record was misread as " + parsed);
        }
      }
      count += RECORDS;
    } while (System.nanoTime() - start < window.toNanos());
    return (double) (System.nanoTime() - start) / (double) count;
  }
}
