package deco.flink.loop;

import deco.flink.source.CountingSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.connector.source.Boundedness;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.api.connector.source.lib.NumberSequenceSource.NumberSequenceSplit;
import org.apache.flink.core.io.InputStatus;

/**
 * The source that closes the loop: it emits what the operator of its index posts. It has no state,
 * since agents send again after a restore.
 */
final class LoopHead extends CountingSource<Packet> {
  private static final long serialVersionUID = 1;

  private final String loop;

  LoopHead(String loop) {
    this.loop = loop;
  }

  /** Unbounded even for bounded input, since a loop cannot run in Flink's batch mode. */
  @Override
  public Boundedness getBoundedness() {
    return Boundedness.CONTINUOUS_UNBOUNDED;
  }

  @Override
  public SourceReader<Packet, NumberSequenceSplit> createReader(SourceReaderContext context) {
    Junction junction = Junction.join(loop, context.metricGroup(), Junction.Role.HEAD);
    return new SourceReader<>() {
      @Override
      public void start() {}

      @Override
      public InputStatus pollNext(ReaderOutput<Packet> output) {
        boolean ended = junction.hasEnded();
        Packet packet = junction.poll();
        if (packet != null) {
          output.collect(packet);
        }
        if (!junction.isEmpty()) {
          return InputStatus.MORE_AVAILABLE;
        }
        return ended ? InputStatus.END_OF_INPUT : InputStatus.NOTHING_AVAILABLE;
      }

      @Override
      public CompletableFuture<Void> isAvailable() {
        return junction.whenPosted();
      }

      @Override
      public List<NumberSequenceSplit> snapshotState(long checkpoint) {
        return List.of();
      }

      @Override
      public void addSplits(List<NumberSequenceSplit> splits) {}

      @Override
      public void notifyNoMoreSplits() {}

      @Override
      public void close() {
        junction.leave();
      }
    };
  }
}
