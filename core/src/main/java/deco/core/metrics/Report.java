package deco.core.metrics;

import deco.core.Rejection;
import deco.core.Sample;
import deco.core.linear.LinearModel;
import deco.core.linear.ModelKind;
import deco.core.state.Binary;
import deco.core.state.RecordFormats;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;

/** What the agents and their subtasks tell the {@link MetricsAggregator}. */
public sealed interface Report
    permits AgentReport,
        SiteStatus,
        Report.Observation,
        Report.Refusal,
        Report.SubtaskStatus,
        Report.Stopping {
  /** An agent's model, state and samples at the start of a round, for the {@link Evaluator}. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Observation(int agent, long round, LinearModel model, double[] state, List<Sample> samples)
      implements Report {
    void write(DataOutput out) throws IOException {
      out.writeInt(agent);
      out.writeLong(round);
      ModelKind.write(out, model);
      Binary.writeDoubles(out, state);
      Binary.writeList(out, samples, RecordFormats::writeSample);
    }

    static Observation read(DataInput in) throws IOException {
      return new Observation(
          in.readInt(),
          in.readLong(),
          ModelKind.read(in),
          Binary.readDoubles(in),
          Binary.readList(in.readInt(), () -> RecordFormats.readSample(in)));
    }
  }

  /**
   * A record was refused.
   *
   * @param isTooOld whether it is sound, and older than its series' kept rows. The agent counts it.
   */
  record Refusal(Rejection rejection, boolean isTooOld) implements Report {
    public Refusal(Rejection rejection) {
      this(rejection, false);
    }
  }

  /**
   * How one subtask is doing.
   *
   * @param bytes the gossip that it has sent to others since its last report
   * @param waiting its samples that wait for their round
   * @param stall why its rounds cannot go on, or empty
   * @param lastLabel when it last got a label, in milliseconds since 1970, or 0 if none has come in
   *     this attempt
   * @param reader how the source reader in its slot is doing
   */
  record SubtaskStatus(
      int subtask, long bytes, long waiting, String stall, long lastLabel, ReaderStatus reader)
      implements Report {}

  /** The job is being stopped, and the next barrier is its savepoint's. */
  record Stopping() implements Report {}

  static void write(DataOutput out, Report report) throws IOException {
    if (report instanceof AgentReport agentReport) {
      out.writeByte(0);
      agentReport.write(out);
    } else if (report instanceof Observation observation) {
      out.writeByte(1);
      observation.write(out);
    } else if (report instanceof Refusal refusal) {
      out.writeByte(refusal.isTooOld() ? 6 : 2);
      RecordFormats.writeRejection(out, refusal.rejection());
    } else if (report instanceof SiteStatus site) {
      out.writeByte(5);
      site.write(out);
    } else if (report instanceof Stopping) {
      out.writeByte(4);
    } else {
      out.writeByte(3);
      SubtaskStatus status = (SubtaskStatus) report;
      out.writeInt(status.subtask());
      out.writeLong(status.bytes());
      out.writeLong(status.waiting());
      Binary.writeText(out, status.stall());
      out.writeLong(status.lastLabel());
      status.reader().write(out);
    }
  }

  static Report read(DataInput in, int version) throws IOException {
    return switch (in.readByte()) {
      case 0 -> AgentReport.read(in, version);
      case 1 -> Observation.read(in);
      case 2 -> new Refusal(RecordFormats.readRejection(in));
      case 3 ->
          new SubtaskStatus(
              in.readInt(),
              in.readLong(),
              in.readLong(),
              Binary.readText(in),
              in.readLong(),
              ReaderStatus.read(in));
      case 4 -> new Stopping();
      case 5 -> SiteStatus.read(in);
      case 6 -> new Refusal(RecordFormats.readRejection(in), true);
      default -> throw new IOException("Damaged data: an unknown kind of report");
    };
  }
}
