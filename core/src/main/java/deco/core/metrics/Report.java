package deco.core.metrics;

import deco.core.Rejection;
import deco.core.state.RecordFormats;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/** What the agents and their subtasks tell the {@link MetricsAggregator}. */
public sealed interface Report permits AgentReport, Observation, Report.Refusal, Report.Traffic {
  /** A record was refused. */
  record Refusal(Rejection rejection) implements Report {}

  /** So many more bytes of gossip have crossed between subtasks. */
  record Traffic(long bytes) implements Report {}

  static void write(DataOutput out, Report report) throws IOException {
    if (report instanceof AgentReport agentReport) {
      out.writeByte(0);
      agentReport.write(out);
    } else if (report instanceof Observation observation) {
      out.writeByte(1);
      observation.write(out);
    } else if (report instanceof Refusal refusal) {
      out.writeByte(2);
      RecordFormats.writeRejection(out, refusal.rejection());
    } else {
      out.writeByte(3);
      out.writeLong(((Traffic) report).bytes());
    }
  }

  static Report read(DataInput in, int version) throws IOException {
    return switch (in.readByte()) {
      case 0 -> AgentReport.read(in, version);
      case 1 -> Observation.read(in);
      case 2 -> new Refusal(RecordFormats.readRejection(in));
      case 3 -> new Traffic(in.readLong());
      default -> throw new IOException("Damaged data: an unknown kind of report");
    };
  }
}
