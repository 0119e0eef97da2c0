package deco.flink.loop;

import deco.core.Input;
import deco.flink.source.ForwardingSource;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SourceSplit;

/** A source whose readers give samples only as fast as the agents take them. */
final class AdmittedSource<T, S extends SourceSplit, E> extends ForwardingSource<T, Input, S, E> {
  private static final long serialVersionUID = 1;

  private final MapFunction<T, Input> toInput;
  private final String loop;
  private final int agents;

  AdmittedSource(Source<T, S, E> inner, MapFunction<T, Input> toInput, String loop, int agents) {
    super(inner);
    this.toInput = toInput;
    this.loop = loop;
    this.agents = agents;
  }

  @Override
  public SourceReader<Input, S> createReader(SourceReaderContext context) throws Exception {
    return new AdmittedReader<>(
        inner.createReader(context),
        new Tracer<>(toInput, agents),
        Junction.join(loop, context.metricGroup(), Junction.Role.READER));
  }
}
