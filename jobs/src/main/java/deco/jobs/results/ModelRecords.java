package deco.jobs.results;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.engine.AgentModel;
import deco.core.linear.ModelKind;
import deco.core.metrics.MetricsAggregator;
import deco.core.model.ModelDocument;
import deco.core.plan.Network;
import deco.jobs.config.JobConfig;
import deco.jobs.config.ModelParts;
import deco.jobs.config.OutputKind;
import deco.jobs.config.OutputLimits;
import deco.jobs.config.Pieces;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.flink.api.java.tuple.Tuple2;

/**
 * Turns a job's models into records of output.
 *
 * <p>On Kafka, a large model is followed by its changes until those add up to its size. So what is
 * written is at most twice what has changed, and a new reader needs at most twice the model. The
 * next whole model deletes those changes. A file must be whole, so a large one is written less
 * often.
 */
final class ModelRecords {

  /** A model in parts has the agents' own weights only up to this size. */
  private static final long MOST_NUMBERS_ON_KAFKA = 1_000_000;

  /** After a file, a job that forecasts waits one second for each so many bytes of its parts. */
  private static final long FILE_BYTES_A_SECOND = 4_000_000;

  static final int FILE_PIECE_BYTES = 1 << 20;

  private final JobConfig config;
  private final int recordBytes;
  private final int largestRecord;

  /** The size of the last whole model's parts, less that of its changes so far. */
  private long roomForChanges;

  private final List<String> keysOfChanges = new ArrayList<>();
  private List<AgentModel> published = List.of();
  private int changes;
  private int records;
  private Duration pause = Duration.ZERO;

  ModelRecords(JobConfig config, OutputLimits limits) {
    this.config = config;
    recordBytes = limits.preferred(OutputKind.MODEL);
    largestRecord = limits.of(OutputKind.MODEL);
  }

  /** Returns how long to wait before the next model. */
  Duration pause() {
    return pause;
  }

  /** Writes a model. The last of a run is always whole. */
  void write(
      Network network,
      MetricsAggregator aggregator,
      boolean isLast,
      Consumer<Tuple2<Byte, byte[]>> out) {

    ModelDocument whole = document(network, aggregator, aggregator.models());
    if (config.outputTopic() == null) {
      Pieces pieces =
          new Pieces(FILE_PIECE_BYTES, piece -> out.accept(OutputKind.MODEL_PIECE.of(piece)));
      whole.writeTo(pieces);
      out.accept(OutputKind.MODEL.of(pieces.last()));
      long seconds =
          network.predictor().forecasts()
              ? partBytes(aggregator.models()) / FILE_BYTES_A_SECOND
              : 0;
      pause = Duration.ofSeconds(seconds);
    } else if (!network.predictor().isPlain()) {
      // Its agents have more than a correction, so it needs them, however large it is.
      writeWholeOrChanges(network, aggregator, isLast, out);
    } else if (network.modelKind() == ModelKind.COMPOSITE) {
      boolean isSmall = weights(aggregator.models()) <= MOST_NUMBERS_ON_KAFKA;
      inParts((isSmall ? whole : whole.withoutAgents()).bytes(), recordBytes, out);
    } else {
      inParts(inOneRecord(network, whole), largestRecord, out);
    }
  }

  private ModelDocument document(
      Network network, MetricsAggregator aggregator, List<AgentModel> agents) {
    ModelDocument document = ModelDocument.of(config.used(), network, aggregator, agents);
    // A bounded run's output must be reproducible.
    return config.isBounded() ? document : document.publishedAt(Instant.now());
  }

  private void writeWholeOrChanges(
      Network network,
      MetricsAggregator aggregator,
      boolean isLast,
      Consumer<Tuple2<Byte, byte[]>> out) {
    List<AgentModel> now = aggregator.models();
    List<AgentModel> before = published;
    published = now;
    List<AgentModel> changed =
        IntStream.range(0, before.size())
            .mapToObj(agent -> now.get(agent).since(before.get(agent)))
            .toList();
    roomForChanges -= size(changed);
    if (roomForChanges > 0 && !isLast) {
      records += split(document(network, aggregator, changed)::writeTo, ++changes, out);
      return;
    }
    // These come first, since a reader looks for the model at the topic's end.
    keysOfChanges.forEach(key -> out.accept(OutputKind.MODEL_TOMBSTONE.of(key.getBytes(UTF_8))));
    keysOfChanges.clear();
    ModelDocument whole = document(network, aggregator, now);
    boolean isLarge = partBytes(now) > recordBytes;
    records = isLarge ? split(whole::writeTo, 0, out) : inParts(whole.bytes(), recordBytes, out);
    roomForChanges = isLarge ? size(now) : 0;
    changes = 0;
  }

  /** The empty pieces reach no topic. They let the job give its status while it compresses. */
  private int split(ModelParts.Content document, int change, Consumer<Tuple2<Byte, byte[]>> out) {
    return ModelParts.split(
        document,
        recordBytes,
        change,
        records,
        () -> out.accept(OutputKind.MODEL_PIECE.of(new byte[0])),
        record -> {
          if (change > 0) {
            keysOfChanges.add(ModelParts.keySuffix(record));
          }
          out.accept(OutputKind.MODEL.of(record));
        });
  }

  private static long size(List<AgentModel> agents) {
    return partBytes(agents) + Double.BYTES * weights(agents);
  }

  private static long partBytes(List<AgentModel> agents) {
    return agents.stream().mapToLong(AgentModel::partBytes).sum();
  }

  private static long weights(List<AgentModel> agents) {
    return agents.stream()
        .flatMap(model -> model.shared().arrays().stream())
        .mapToLong(array -> array.length)
        .sum();
  }

  /** Writes a document in parts if it is over a limit, and returns the number of records. */
  private int inParts(byte[] whole, int limit, Consumer<Tuple2<Byte, byte[]>> out) {
    if (whole.length > limit) {
      return split(gzip -> gzip.write(whole), 0, out);
    }
    out.accept(OutputKind.MODEL.of(whole));
    return 1;
  }

  /** Returns the form that all releases read. */
  private byte[] inOneRecord(Network network, ModelDocument document) {
    // A weight takes at least four bytes, and what cannot fit is not worth writing.
    if (4L * network.size() * network.dimension() <= recordBytes) {
      byte[] record = document.json().getBytes(UTF_8);
      if (record.length <= recordBytes) {
        return record;
      }
    }
    return document.withoutAgents().json().getBytes(UTF_8);
  }
}
