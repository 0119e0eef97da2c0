package deco.flink.loop;

import deco.core.Input;
import deco.core.plan.Network;
import deco.core.plan.TimeConfig;
import deco.flink.loop.FeedbackChannel.Role;
import deco.flink.source.ForwardingSource;
import deco.flink.source.MeteredSource;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SourceSplit;

/** A source whose readers give samples only as fast as the agents take them. */
final class ThrottledSource<T, S extends SourceSplit, E> extends ForwardingSource<T, Input, S, E> {
  private static final long serialVersionUID = 1;

  private final MapFunction<T, Input> toInput;
  private final String loop;
  private final int agents;
  private final TimeConfig time;

  ThrottledSource(
      Source<T, S, E> inner, MapFunction<T, Input> toInput, String loop, Network network) {
    super(inner);
    this.toInput = toInput;
    this.loop = loop;
    agents = network.size();
    time = network.time();
  }

  @Override
  public SourceReader<Input, S> createReader(SourceReaderContext context) throws Exception {
    FeedbackChannel channel =
        FeedbackChannel.join(
            loop, context.metricGroup(), Role.READER, context.currentParallelism());
    try {
      SourceReader<T, S> reader =
          inner instanceof MeteredSource<T, S, E> metered
              ? metered.createReader(context, channel::countSampleBytes)
              : inner.createReader(context);
      boolean isBounded = getBoundedness() == Boundedness.BOUNDED;
      return new ThrottledReader<>(reader, toInput, agents, time, isBounded, channel);
    } catch (Exception e) {
      channel.leave();
      throw e;
    }
  }
}
