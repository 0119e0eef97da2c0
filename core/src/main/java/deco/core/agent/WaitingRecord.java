package deco.core.agent;

import deco.core.Sample;
import deco.core.state.RecordFormats;
import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is kept under one id of one agent, for the {@link LabelJoin}.
 *
 * @param deadline the event time at which the entry runs out
 * @param sample the row or the label that waits for the other. Later it is null, or only says whose
 *     id this is.
 * @param served the row's prediction
 */
public record WaitingRecord(
    Stage stage, long deadline, @Nullable Sample sample, @Nullable ServedPrediction served) {
  /** What has come under the id. The order is part of the saved format. */
  public enum Stage {
    ROW,
    LABEL,
    JOINED,
    EXPIRED,
    /** The row has its label, and is learned at the deadline. */
    HELD
  }

  /** Where entries and their timers are kept: on the heap, or in Flink's keyed state. */
  public interface Store {
    @Nullable WaitingRecord get(int agent, String id);

    void put(int agent, String id, WaitingRecord entry);

    void remove(int agent, String id);

    /** Has {@link LabelJoin#expire} called when the watermark reaches a time. */
    void setTimer(int agent, String id, long time);
  }

  /** Added to the stage if a sample follows though none waits. */
  private static final int WITH_OWNER = 16;

  private static final List<Stage> STAGES = List.of(Stage.values());

  public void write(DataOutput out) throws IOException {
    out.writeByte(STAGES.indexOf(stage) + (sample != null && !waits(stage) ? WITH_OWNER : 0));
    out.writeLong(deadline);
    if (sample != null) {
      RecordFormats.writeSample(out, sample);
    }
    if (served != null) {
      served.write(out);
    }
  }

  public static WaitingRecord read(VersionedInput in) throws IOException {
    int first = in.readByte();
    Stage stage = STAGES.get(first % WITH_OWNER);
    return new WaitingRecord(
        stage,
        in.readLong(),
        waits(stage) || first >= WITH_OWNER ? RecordFormats.readSample(in) : null,
        stage == Stage.ROW || stage == Stage.HELD ? ServedPrediction.read(in) : null);
  }

  private static boolean waits(Stage stage) {
    return stage == Stage.ROW || stage == Stage.LABEL || stage == Stage.HELD;
  }
}
