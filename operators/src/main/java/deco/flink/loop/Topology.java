package deco.flink.loop;

import deco.core.BadInputException;
import deco.core.Input;
import deco.core.Prediction;
import deco.core.Sample;
import deco.core.metrics.Report;
import deco.core.network.Network;
import deco.flink.wire.Forms;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.graph.StreamGraphGenerator;
import org.apache.flink.util.OutputTag;

/**
 * Wires the agents and their loop into a job.
 *
 * <pre>
 * samples ─ source ─ keyBy(agent) ─┐
 *                                  ├─ agent operator ─ predictions, reports
 *      ┌─ loop head ─ keyBy ───────┘        │
 *      └──────────── junction ──────────────┘
 * </pre>
 *
 * The source, the head and the operator of one index share a slot, and meet at a {@link Junction}.
 */
public record Topology(DataStream<Prediction> predictions, DataStream<Report> reports) {
  static final OutputTag<Report> REPORTS = new OutputTag<>("reports", Forms.REPORT);

  /** The maximum parallelism, unless the job sets another. */
  public static final int KEY_GROUPS = 128;

  /** Learns from a source, which is held back when it gets ahead of the agents. */
  public static <T> Topology of(
      String name,
      Network network,
      StreamExecutionEnvironment environment,
      Source<T, ?, ?> source,
      MapFunction<T, Input> toInput) {
    SingleOutputStreamOperator<Input> inputs =
        environment.fromSource(
            new AdmittedSource<>(source, toInput, name, network.size()),
            WatermarkStrategy.noWatermarks(),
            "Samples",
            Forms.INPUT);
    place(inputs, name, "samples");
    return loop(
        name,
        network,
        inputs,
        source.getBoundedness() == Boundedness.BOUNDED ? Supply.BOUNDED : Supply.UNBOUNDED);
  }

  /** Learns from a stream, which cannot be held back. */
  public static Topology of(String name, Network network, DataStream<Sample> samples) {
    return loop(
        name,
        network,
        samples
            .map(sample -> sample, Forms.INPUT)
            .name("Samples")
            .uid(name + "-stream")
            .setParallelism(samples.getParallelism()),
        Supply.UNCONTROLLED);
  }

  private static Topology loop(
      String name, Network network, DataStream<Input> inputs, Supply supply) {
    StreamExecutionEnvironment environment = inputs.getExecutionEnvironment();
    requireAlignedCheckpoints(environment.getConfiguration());
    requireAlignedCheckpoints(environment.getCheckpointConfig().toConfiguration());
    SingleOutputStreamOperator<Packet> head =
        environment.fromSource(
            new LoopHead(name), WatermarkStrategy.noWatermarks(), "Gossip", Packet.FORM);
    // A substep waits for these records, so none may wait in a buffer.
    place(head.setBufferTimeout(0), name, "gossip");
    Placement placement = new Placement(network.size(), keyGroups(environment));
    SingleOutputStreamOperator<Prediction> agents =
        inputs
            .connect(head)
            .keyBy(placement::keyOf, Packet::key, Types.INT)
            .transform(
                "Agents", Forms.PREDICTION, new AgentOperator(name, network, placement, supply));
    place(agents, name, "agents");
    return new Topology(agents, agents.getSideOutput(REPORTS));
  }

  /** Returns a selector that sends each sample to the subtask where its agent would run. */
  public static KeySelector<Input, Integer> byAgent(
      int agents, StreamExecutionEnvironment environment) {
    return new Placement(agents, keyGroups(environment))::keyOf;
  }

  private static int keyGroups(StreamExecutionEnvironment environment) {
    return environment.getMaxParallelism() > 0 ? environment.getMaxParallelism() : KEY_GROUPS;
  }

  private static void place(SingleOutputStreamOperator<?> operator, String name, String part) {
    operator
        .uid(name + "-" + part)
        .setMaxParallelism(keyGroups(operator.getExecutionEnvironment()));
    operator.slotSharingGroup(StreamGraphGenerator.DEFAULT_SLOT_SHARING_GROUP);
    operator.getTransformation().setCoLocationGroupKey(name + "-loop");
  }

  /** Recovery by re-sending needs a cut that no message crosses from after to before. */
  public static void requireAlignedCheckpoints(ReadableConfig configuration) {
    if (configuration.get(CheckpointingOptions.ENABLE_UNALIGNED)
        || configuration.get(CheckpointingOptions.CHECKPOINTING_CONSISTENCY_MODE)
            != org.apache.flink.core.execution.CheckpointingMode.EXACTLY_ONCE) {
      throw new BadInputException(
          "The gossip loop recovers only from aligned, exactly-once checkpoints. Leave "
              + CheckpointingOptions.ENABLE_UNALIGNED.key()
              + " and "
              + CheckpointingOptions.CHECKPOINTING_CONSISTENCY_MODE.key()
              + " at their defaults.");
    }
  }
}
