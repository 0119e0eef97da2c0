package deco.jobs.config;

import deco.io.kafka.Topic;
import java.util.List;
import java.util.Objects;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.jspecify.annotations.Nullable;

/** The kinds of output, each with its file and the suffix of its topic, where it has those. */
public enum OutputKind {
  PREDICTION("predictions.jsonl", null),
  METRICS("metrics.jsonl", "metrics"),
  REJECTED("rejected.jsonl", "rejected"),
  MODEL("model.json", "models"),
  SUMMARY("summary.json", null),
  REPORT("report.html", null),
  /**
   * How a Flink job is doing now. It is no result, and a job runs without it if its topic cannot be
   * made.
   */
  STATUS("status.json", "status"),
  /**
   * The next bytes of a large model or forecast for a directory. A record of {@link #MODEL} or
   * {@link #FORECAST} has the last.
   */
  MODEL_PIECE(".model.json.pieces", null),

  /** Only with {@code ahead}. For a topic, its bytes are those of a {@link KeyedRecord}. */
  FORECAST("forecast.csv", "forecasts"),

  /** Deletes a record of the models topic. Its bytes are the {@link ModelParts#keySuffix}. */
  MODEL_TOMBSTONE(".model.json.tombstone", "models");

  /** The Flink type of a record of output: its kind, and its bytes. */
  public static final TypeInformation<Tuple2<Byte, byte[]>> RECORD =
      Types.TUPLE(Types.BYTE, Types.PRIMITIVE_ARRAY(Types.BYTE));

  private static final List<OutputKind> ALL = List.of(values());

  private final String file;
  private final @Nullable String suffix;

  OutputKind(String file, @Nullable String suffix) {
    this.file = file;
    this.suffix = suffix;
  }

  public Tuple2<Byte, byte[]> of(byte[] content) {
    return Tuple2.of((byte) ALL.indexOf(this), content);
  }

  public static OutputKind kindOf(Tuple2<Byte, byte[]> record) {
    return ALL.get(record.f0);
  }

  public String file() {
    return file;
  }

  /** Returns whether records are appended as lines. If not, each replaces the last. */
  public boolean isLine() {
    return file.endsWith(".jsonl");
  }

  /** Returns the topic for this kind, given that for predictions; null if it has none. */
  public @Nullable String topic(Topic predictions) {
    if (this == PREDICTION) {
      return predictions.name();
    }
    return suffix == null ? null : predictions.name() + "." + suffix;
  }

  /** Returns the kinds that are results of every run. */
  public static List<OutputKind> results() {
    return List.of(PREDICTION, METRICS, REJECTED, MODEL, SUMMARY, REPORT);
  }

  /** Returns the topics for the results of a job, that for predictions first. */
  public static List<String> topics(Topic predictions) {
    return results().stream()
        .map(kind -> kind.topic(predictions))
        .filter(Objects::nonNull)
        .toList();
  }
}
