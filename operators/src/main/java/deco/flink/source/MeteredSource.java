package deco.flink.source;

import java.util.function.LongConsumer;
import org.apache.flink.api.connector.source.Source;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.SourceSplit;

/** A source that can say how many bytes its samples took. */
public interface MeteredSource<T, S extends SourceSplit, E> extends Source<T, S, E> {
  /** Returns a reader that reports the bytes of the records as it emits them. */
  SourceReader<T, S> createReader(SourceReaderContext context, LongConsumer bytes);

  @Override
  default SourceReader<T, S> createReader(SourceReaderContext context) {
    return createReader(context, bytes -> {});
  }
}
