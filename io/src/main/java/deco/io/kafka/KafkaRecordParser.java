package deco.io.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.Input;
import deco.core.Rejection;
import deco.core.Sample;
import deco.core.input.AgentNames;
import deco.core.input.Limits;
import deco.core.plan.Schema;
import deco.core.rows.FieldWatch;
import deco.core.rows.Row;
import deco.io.record.RecordDecoder;
import deco.io.record.RecordParser;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Turns a Kafka record into a sample, or into the reason that it is none. For one thread. */
public final class KafkaRecordParser {
  private final Schema schema;
  private final RecordDecoder decoder;
  private final Row row;
  private final RecordParser parser;
  private final boolean usesTimestamps;
  private final boolean readsRows;
  private final @Nullable FieldWatch fields;

  /** For each partition, the agent of its next row that names none. */
  private final Map<Integer, Integer> turns = new HashMap<>();

  private boolean tookTurn;

  public KafkaRecordParser(Schema schema, RecordDecoder decoder, Consumer<String> warnings) {
    this.schema = schema;
    this.decoder = decoder;
    row = new Row(schema);
    parser = new RecordParser(row, decoder, warnings);
    usesTimestamps = schema.fields().timeField() != null;
    readsRows = schema.fields().columns().label() != null;
    fields = readsRows ? new FieldWatch(row, warnings) : null;
  }

  /**
   * Returns why the latest rows have no label, if its field seems renamed; or else an empty string.
   */
  public String lostLabel() {
    return fields == null ? "" : fields.lostLabel();
  }

  public Input parse(ConsumerRecord<byte[], byte[]> record) {
    byte[] value = decoder.valueOf(record);
    try {
      if (value == null && !readsRows) {
        throw new BadInputException("the value is null");
      }
      tookTurn = false;
      if (value == null || !parser.fill(value, 0, value.length)) {
        return RecordParser.passedOver(place(record));
      }
      if (!readsRows && !row.namesAgent() && schema.fields().columns().takesNewAgents()) {
        nameAgent(record);
      }
      Sample sample =
          row.toSample(
              () -> agentOf(record),
              usesTimestamps && record.timestamp() >= 0 ? record.timestamp() : Sample.NO_TIME);
      if (tookTurn && sample.isLabelled()) {
        turns.put(record.partition(), (sample.agent() + 1) % schema.agentNames().size());
      }
      if (fields != null) {
        fields.onSample(sample);
      }
      return sample;
    } catch (BadInputException e) {
      if (fields != null) {
        fields.onRefusal();
      }
      byte[] original = record.value();
      return new Rejection(
          place(record),
          String.valueOf(e.getMessage()),
          original == null
              ? null
              : Arrays.copyOf(original, Math.min(original.length, Limits.RECORD_BYTES + 1)),
          value == null ? null : decoder.readable(value),
          false);
    }
  }

  /** A key may be a name that the graph lacks, which its number would not tell. */
  private void nameAgent(ConsumerRecord<byte[], byte[]> record) {
    byte[] key = record.key();
    row.setAgent(
        key != null && key.length > 0
            ? new String(key, UTF_8)
            : Integer.toString(record.partition()));
  }

  private static String place(ConsumerRecord<byte[], byte[]> record) {
    return "topic "
        + record.topic()
        + ", partition "
        + record.partition()
        + ", offset "
        + record.offset();
  }

  /**
   * A sample's key must name its agent. A row's key is most often something else, so it counts only
   * if it is an agent's name, or if labels must find their rows.
   */
  private int agentOf(ConsumerRecord<byte[], byte[]> record) {
    AgentNames agents = schema.agentNames();
    byte[] key = record.key();
    boolean hasKey = key != null && key.length > 0;
    if (!readsRows) {
      return hasKey ? agents.require(new String(key, UTF_8)) : record.partition();
    }
    int named =
        agents.size() == 1
            ? 0
            : (hasKey && (schema.fields().waitsForLabels() || agents.has(new String(key, UTF_8))))
                ? agents.find(new String(key, UTF_8))
                : -1;
    if (named >= 0 || schema.fields().waitsForLabels()) {
      return named < 0 ? Schema.NO_AGENT : named;
    }
    tookTurn = true;
    return turns.computeIfAbsent(record.partition(), partition -> partition % agents.size());
  }
}
