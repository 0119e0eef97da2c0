package deco.io.file;

import deco.core.BadInputException;
import deco.core.Input;
import deco.core.Rejection;
import deco.core.Sample;
import deco.core.input.ReplayableInput;
import deco.core.input.Texts;
import deco.core.plan.Schema;
import deco.core.rows.Row;
import deco.io.record.RecordParser;
import java.io.IOException;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** Reads a file's rows in order. Labelled rows that name no agent go to the agents in turn. */
public final class FileCursor implements ReplayableInput.Cursor {
  private final String name;
  private final Lines lines;
  private final Row row;
  private final Format.Rows reader;
  private final Schema schema;
  private final boolean toPredict;
  private final IntSupplier otherAgent;
  private final long[] negatives = new long[4];
  private int turn;
  private @Nullable RowSample sample;

  /** Rows {@code toPredict} that name no agent get the schema's last. */
  public FileCursor(TextFile file, Format format, Schema schema, boolean toPredict)
      throws IOException {
    this.schema = schema;
    this.toPredict = toPredict;
    name = file.name();
    lines = file.lines();
    row = new Row(schema);
    reader = format.open(lines, row);
    boolean mustNameAgents =
        !toPredict && schema.fields().waitsForLabels() && schema.agentNames().size() > 1;
    otherAgent = () -> mustNameAgents ? Schema.NO_AGENT : turn;
    turn = toPredict ? schema.agentNames().size() - 1 : 0;
  }

  @Override
  public @Nullable Input next() throws IOException {
    if (!reader.next()) {
      return null;
    }
    Input input = read(!toPredict);
    if (sample != null && sample.wantsNext()) {
      sample.add(input, row.namesAgent());
    }
    return input;
  }

  /** Returns whether the last row chose its own agent. */
  public boolean namesAgent() {
    return row.namesAgent();
  }

  /** Makes {@link #next} draw a sample of the rows. */
  public FileCursor sampling(RowSample target) {
    sample = target;
    return this;
  }

  /** Draws the same sample, and parses only the rows that may belong to it. */
  public void drawOnly(RowSample target) throws IOException {
    while (reader.next()) {
      if (target.wantsNext()) {
        target.add(read(false), row.namesAgent());
      }
    }
  }

  /** Returns the row that the cursor has moved to. */
  private Input read(boolean takesTurns) {
    try {
      if (!reader.fill()) {
        return RecordParser.passedOver(place());
      }
      if (!toPredict) {
        row.hashSeriesToAgent();
      }
      Sample read = row.toSample(otherAgent, Sample.NO_TIME);
      if (read.isLabelled() && takesTurns) {
        if (schema.loss().classifies() && schema.loss().outputs() == 1) {
          checkClass(read.label());
        }
        turn = turn + 1 == schema.agentNames().size() ? 0 : turn + 1;
      }
      return read;
    } catch (BadInputException e) {
      return new Rejection(place(), String.valueOf(e.getMessage()), reader.original());
    }
  }

  @Override
  public long bytesRead() {
    return lines.bytesRead();
  }

  public byte[] asJson() {
    return reader.asJson();
  }

  /** Returns the row that the last sample was made from. */
  public Row row() {
    return row;
  }

  /** Names the file and the line of the last row. */
  public String place() {
    return name + ", line " + reader.line();
  }

  /** Two different negative labels mean a third class, so the rarer of them is refused. */
  private void checkClass(double label) {
    long count = label == 1 ? Long.MAX_VALUE : ++negatives[(int) label + 1];
    for (int other = -1; other <= 2; other++) {
      if (negatives[other + 1] > count) {
        throw new BadInputException(
            "the label is " + Texts.number(label) + ", but the two classes are 1 and " + other);
      }
    }
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
