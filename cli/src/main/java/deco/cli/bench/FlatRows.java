package deco.cli.bench;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.Sample;
import deco.core.input.Settings;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RowSettings;
import deco.generators.SyntheticStream;
import deco.io.json.Json;
import deco.io.json.JsonBytes;
import deco.io.record.RecordDecoder;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Writes dense samples as users send them: rows with a field for each feature. For one thread. */
final class FlatRows {
  private static final int SCHEMA_ID = 1;

  private static final String AGENT = "agent";
  private static final String LABEL = "label";

  private final List<String> features;
  private final JsonBytes bytes = new JsonBytes();

  FlatRows(int dimension) {
    features = IntStream.range(0, dimension).mapToObj(i -> "feature" + i).toList();
  }

  /** Returns the settings of a job that reads these rows. */
  Settings toRead(Settings settings) {
    return settings
        .with(LearnerSettings.FEATURES, String.join(",", features))
        .with(LearnerSettings.AGENTS, SyntheticStream.PAPER_AGENTS)
        .with(RowSettings.AGENT_COLUMN, AGENT)
        .with(RowSettings.LABEL, LABEL);
  }

  byte[] json(Sample sample) {
    return bytes.object(
        json -> {
          json.writeNumberField(AGENT, sample.agent());
          for (int i = 0; i < features.size(); i++) {
            json.writeNumberField(features.get(i), sample.values()[i]);
          }
          json.writeNumberField(LABEL, sample.label());
        });
  }

  RecordDecoder avroDecoder() {
    ObjectNode schema = Json.object().put("type", "record").put("name", "Row");
    ArrayNode fields = schema.putArray("fields");
    fields.addObject().put("name", AGENT).put("type", "int");
    features.forEach(name -> fields.addObject().put("name", name).put("type", "double"));
    fields.addObject().put("name", LABEL).put("type", "double");
    return new RecordDecoder(SCHEMA_ID, schema.toString());
  }

  /**
   * Returns Avro behind a registry's prefix. An agent below 64 takes one byte, of twice its number.
   */
  byte[] avro(Sample sample) {
    ByteBuffer record =
        ByteBuffer.allocate(1 + Integer.BYTES + 1 + Double.BYTES * (features.size() + 1));
    record.put((byte) 0).putInt(SCHEMA_ID).put((byte) (2 * sample.agent()));
    record.order(ByteOrder.LITTLE_ENDIAN);
    Arrays.stream(sample.values()).forEach(record::putDouble);
    return record.putDouble(sample.label()).array();
  }
}
