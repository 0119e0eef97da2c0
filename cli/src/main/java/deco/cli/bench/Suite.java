package deco.cli.bench;

import deco.core.BadInputException;
import deco.core.input.Settings;
import deco.core.plan.ExpertChoice;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import deco.generators.SyntheticStream;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** The default cases: a ring of 20 agents with 20 dimensions and quantize:5, unless they say. */
final class Suite {
  private static final String SERIES = "series_100000";
  private static final String RATE = "samples/s";

  /**
   * A run's first rounds cost more, with their frequent reports and large bets. A small network is
   * past them at once, so a large one must be too before the two are compared.
   */
  private static final int EARLY_ROUNDS = 256;

  private Suite() {}

  static List<Comparison> of(Settings given, MemoryTrials memory, KafkaTrials kafka) {
    given.refuse("without --sweep, since the suite's cases are fixed", BenchSettings.OF_SWEEPS);
    Settings ring = SyntheticStream.withDimension(Settings.defaults());
    List<Comparison> all =
        Stream.of(
                fromMemory(ring, memory),
                fromKafka(ring, kafka),
                ofParsing(new ParseTrials(ring, memory.window())),
                ofAuto(ring, memory, kafka),
                List.of(series(ring, memory.window()), latency(ring, kafka)))
            .flatMap(List::stream)
            .toList();
    if (Runtime.getRuntime().maxMemory() < SeriesTrial.LEAST_HEAP
        && given.find(BenchSettings.CASES).map(keys -> keys.contains(SERIES)).orElse(true)) {
      throw new BadInputException(
          "The case "
              + SERIES
              + " needs a larger heap. Set JAVA_OPTS=-Xmx2g, or choose other --cases.");
    }
    if (!given.has(BenchSettings.CASES)) {
      return all;
    }
    return given.get(BenchSettings.CASES).stream()
        .map(
            key ->
                all.stream()
                    .filter(comparison -> comparison.key().equals(key))
                    .findFirst()
                    .orElseThrow(
                        () ->
                            given.refusal(
                                BenchSettings.CASES,
                                "the cases are "
                                    + String.join(", ", all.stream().map(Comparison::key).toList())
                                    + ".")))
        .toList();
  }

  private static List<Comparison> fromMemory(Settings ring, MemoryTrials memory) {
    Settings wide =
        ring.with(LearnerSettings.AGENTS, 1000).with(LearnerSettings.SCHEDULE, "constant:8");

    double agents = SyntheticStream.PAPER_AGENTS;

    return List.of(
        new Comparison(
            "operator",
            "Flink from memory at parallelism 1, against the simulator on one thread",
            RATE,
            "at least 0.4",
            () -> memory.flink(Network.of(ring), 1),
            () -> memory.simulator(Network.of(ring))),
        new Comparison(
            "loop",
            "Flink from memory at parallelism 2, against the same loop with empty messages and no"
                + " arithmetic",
            "rounds/s",
            "at least 0.7",
            () -> memory.flink(Network.of(ring), 2) / agents,
            () -> memory.flink(Network.of(ring).withLearnerFactory(new NoOpLearner()), 2) / agents),
        new Comparison(
            "agents_10000",
            "Flink from memory at parallelism 1 with 10,000 agents, against 100",
            "ns/sample",
            "at most 1.7",
            () ->
                1e9
                    / memory.flink(
                        Network.of(ring.with(LearnerSettings.AGENTS, 10_000)), 1, EARLY_ROUNDS),
            () ->
                1e9
                    / memory.flink(
                        Network.of(ring.with(LearnerSettings.AGENTS, 100)), 1, EARLY_ROUNDS)),
        new Comparison(
            "dimension_100000",
            "Flink from memory at parallelism 1 with 100,000 dimensions, against 1,000",
            "ns/coordinate",
            "at most 1.5",
            () ->
                1e9
                    / 100_000
                    / memory.flink(Network.of(ring.with(LearnerSettings.DIMENSION, 100_000)), 1),
            () ->
                1e9
                    / 1000
                    / memory.flink(Network.of(ring.with(LearnerSettings.DIMENSION, 1000)), 1)),
        new Comparison(
            "parallelism_2",
            "Flink from memory with 1,000 agents and 8 substeps at parallelism 2, against 1",
            RATE,
            "at least 1.5",
            () -> memory.flink(Network.of(wide), 2),
            () -> memory.flink(Network.of(wide), 1)));
  }

  private static List<Comparison> fromKafka(Settings ring, KafkaTrials kafka) {
    Settings batched = ring.with(LearnerSettings.BATCH, 32);
    return List.of(
        new Comparison(
            "kafka_batch32",
            "Kafka to Kafka at parallelism 2 and batch 32 with checkpoints, against the same job"
                + " without learning or loop",
            RATE,
            "at least 0.8",
            () -> kafka.throughput(batched, true),
            () -> kafka.throughput(batched, false)),
        new Comparison(
            "kafka_batch1",
            "The same at batch 1",
            RATE,
            "at least 0.5",
            () -> kafka.throughput(ring, true),
            () -> kafka.throughput(ring, false)));
  }

  private static List<Comparison> ofParsing(ParseTrials parsing) {
    return List.of(
        new Comparison(
            "rows_parse",
            "Parsing a flat JSON row of 20 numbers, against the same as an array",
            "ns/sample",
            "at most 1.5",
            parsing::flatJson,
            parsing::arrays),
        new Comparison(
            "avro_parse",
            "The same for an Avro record",
            "ns/sample",
            "at most 1",
            parsing::avro,
            parsing::arrays));
  }

  private static List<Comparison> ofAuto(Settings ring, MemoryTrials memory, KafkaTrials kafka) {
    Settings auto =
        ring.with(LearnerSettings.LEARNER, "auto").with(LearnerSettings.LOSS, "absolute");
    Settings history = auto.with(ExpertChoice.SETTING, "history");
    FlatRows flat = new FlatRows(SyntheticStream.PAPER_DIMENSION);
    Settings rows = flat.toRead(history);
    return List.of(
        new Comparison(
            "auto_round",
            "An agent's round in the simulator with the learner auto and experts: history, against"
                + " the paper's learner",
            "ns/round",
            "at most 2.5",
            () -> 1e9 / memory.simulator(Network.of(history)),
            () -> 1e9 / memory.simulator(Network.of(ring))),
        new Comparison(
            "auto_kafka_batch32",
            "Flat rows from Kafka to Kafka with the learner auto and experts: history at batch 32,"
                + " against the same job without learning or loop",
            RATE,
            "at least 0.8",
            () -> kafka.throughput(rows.with(LearnerSettings.BATCH, 32), true),
            () -> kafka.throughput(rows, false)),
        new Comparison(
            "auto_kafka_batch1",
            "The same at batch 1",
            RATE,
            "at least 0.55",
            () -> kafka.throughput(rows, true),
            () -> kafka.throughput(rows, false)),
        new Comparison(
            "experts_kafka",
            "The same with all experts, at batch 32",
            RATE,
            "at least 0.35",
            () -> kafka.throughput(flat.toRead(auto).with(LearnerSettings.BATCH, 32), true),
            () -> kafka.throughput(rows, false)),
        new Comparison(
            "sparse_dimension",
            "The simulator with the learner auto on the same sparse rows at 2^24 dimensions,"
                + " against 2^14",
            "ns/sample",
            "at most 1.5",
            () -> 1e9 / memory.sparse(auto, 1 << 24),
            () -> 1e9 / memory.sparse(auto, 1 << 14)));
  }

  private static Comparison series(Settings ring, Duration window) {
    Settings daily =
        ring.with(LearnerSettings.LEARNER, "auto")
            .with(LearnerSettings.LOSS, "absolute")
            .with(LearnerSettings.DIMENSION, 2)
            .with(LearnerSettings.ROUNDS, "time:1d");
    return new Comparison(
        SERIES,
        "CPU time in the simulator with the learner auto and 100,000 daily series, against 1,000",
        "ns/sample",
        "at most 2",
        () -> new SeriesTrial(Network.of(daily), window).nanosASample(100_000),
        () -> new SeriesTrial(Network.of(daily), window).nanosASample(1000));
  }

  private static Comparison latency(Settings ring, KafkaTrials kafka) {
    return new Comparison(
        "latency_p99",
        "From a sample's intended send time to reading its prediction, in arrival rounds, at"
            + " least once, at half the top rate, against the job without learning or loop",
        "ms",
        "at most 2",
        () -> kafka.latency(ring, true),
        () -> kafka.latency(ring, false));
  }
}
