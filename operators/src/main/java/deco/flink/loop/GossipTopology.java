package deco.flink.loop;

import deco.core.BadInputException;
import deco.core.DetailedPrediction;
import deco.core.Input;
import deco.core.Sample;
import deco.core.agent.StateTransfer;
import deco.core.metrics.Report;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import deco.core.plan.RuntimeConfig;
import deco.flink.wire.BinaryTypes;
import java.util.List;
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
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.streaming.api.graph.StreamGraphGenerator;
import org.apache.flink.util.Collector;
import org.apache.flink.util.OutputTag;

/**
 * Wires the agents and their loop into a job.
 *
 * <pre>
 * samples ─ source ─ keyBy(agent) ─┐
 *                                  ├─ agent operator ─ predictions, reports
 *      ┌─ loop head ─ keyBy ───────┘        │
 *      └──────── feedback channel ─────────┘
 * </pre>
 *
 * The source, the head and the operator of one index share a slot, and meet at a {@link
 * FeedbackChannel}.
 */
public record GossipTopology(
    DataStream<DetailedPrediction> predictions, DataStream<Report> reports) {
  static final OutputTag<Report> REPORTS = new OutputTag<>("reports", BinaryTypes.REPORT);

  /** The maximum parallelism, unless the job sets another. */
  public static final int KEY_GROUPS = 128;

  /** Learns from a source, which is held back when it gets ahead of the agents. */
  public static <T> GossipTopology of(
      String name,
      Network network,
      RuntimeConfig runtime,
      StateTransfer transfer,
      StreamExecutionEnvironment environment,
      Source<T, ?, ?> source,
      MapFunction<T, Input> toInput) {
    SingleOutputStreamOperator<Input> inputs =
        environment.fromSource(
            new ThrottledSource<>(source, toInput, name, network),
            WatermarkStrategy.noWatermarks(),
            "Samples",
            BinaryTypes.INPUT);
    place(inputs, name, "samples");
    boolean isBounded = source.getBoundedness() == Boundedness.BOUNDED;
    InputMode mode = isBounded ? InputMode.BOUNDED : InputMode.UNBOUNDED;
    return loop(name, network, runtime, transfer, inputs, mode);
  }

  /** Learns from a stream, which cannot be held back. */
  public static GossipTopology of(
      String name, Network network, RuntimeConfig runtime, DataStream<Sample> samples) {
    network
        .settings()
        .refuse(
            "on a stream, which brings its own watermarks",
            List.of(LearnerSettings.LATENESS, LearnerSettings.IDLE_TIMEOUT));
    DataStream<Input> inputs =
        samples
            .process(new Timestamps(network.time().needsTime()), BinaryTypes.INPUT)
            .name("Samples")
            .uid(name + "-stream")
            .setParallelism(samples.getParallelism());
    return loop(name, network, runtime, StateTransfer.NONE, inputs, InputMode.UNCONTROLLED);
  }

  /** Gives a sample without a time its record's timestamp, if the agents need one. */
  private static final class Timestamps extends ProcessFunction<Sample, Input> {
    private static final long serialVersionUID = 1;
    private final boolean needsTime;

    Timestamps(boolean needsTime) {
      this.needsTime = needsTime;
    }

    @Override
    public void processElement(Sample sample, Context context, Collector<Input> out) {
      out.collect(
          needsTime && !sample.hasTime() && context.timestamp() != null
              ? sample.withTime(context.timestamp())
              : sample);
    }
  }

  private static GossipTopology loop(
      String name,
      Network network,
      RuntimeConfig runtime,
      StateTransfer transfer,
      DataStream<Input> inputs,
      InputMode inputMode) {
    StreamExecutionEnvironment environment = inputs.getExecutionEnvironment();
    requireAlignedCheckpoints(environment.getConfiguration());
    requireAlignedCheckpoints(environment.getCheckpointConfig().toConfiguration());
    SingleOutputStreamOperator<Packet> head =
        environment.fromSource(
            new LoopHead(name), WatermarkStrategy.noWatermarks(), "Gossip", Packet.TYPE);
    // A substep waits for these records, so none may wait in a buffer.
    place(head.setBufferTimeout(0), name, "gossip");
    AgentKeyAssigner keyAssigner = new AgentKeyAssigner(network.size(), keyGroups(environment));
    LoopConfig config = new LoopConfig(name, network, runtime, keyAssigner, inputMode, transfer);
    SingleOutputStreamOperator<DetailedPrediction> agents =
        inputs
            .connect(head)
            .keyBy(keyAssigner::keyOf, Packet::key, Types.INT)
            .transform("Agents", BinaryTypes.DETAILED, new AgentOperator(config));
    place(agents, name, "agents");
    return new GossipTopology(agents, agents.getSideOutput(REPORTS));
  }

  /** Returns a selector that sends each sample to the subtask where its agent would run. */
  public static KeySelector<Input, Integer> byAgent(
      int agents, StreamExecutionEnvironment environment) {
    return new AgentKeyAssigner(agents, keyGroups(environment))::keyOf;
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

  /**
   * Recovery sends recent messages again. That is right only if no snapshot includes a message that
   * was sent after its sender's snapshot, which aligned checkpoints guarantee.
   */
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
