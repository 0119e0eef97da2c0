package deco.core.ensemble;

import deco.core.Sample;
import deco.core.linear.DenseFeatures;
import deco.core.linear.Task;
import deco.core.state.Part;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * Keeps a series' latest rows for its {@link NeighbourModel}. They never leave the job, except in
 * an exported model.
 */
final class NeighbourExpert extends NeighbourModel implements Expert {
  private final int layout;

  /** {@code layout} changes if the meaning of the features or of the classes does. */
  public NeighbourExpert(Task task, DenseFeatures features, int layout) {
    super(task, features);
    this.layout = layout;
  }

  @Override
  public void learn(Sample row, Evidence evidence, Opinion opinion, double weight) {
    rows.add(
        opinion.work()[POINT],
        task.canonical(row.label()),
        task.classifies() || !(evidence.unit() > 0) ? 0 : row.label() - evidence.base()[0]);
  }

  @Override
  public ExpertModel snapshot(long steps) {
    return new NeighbourModel(this, rows.added());
  }

  @Override
  public ExpertModel readSnapshot(Part.Reader in) {
    return new NeighbourModel(this, in.whole());
  }

  @Override
  public void write(DataOutput out) throws IOException {
    out.writeInt(layout);
    Part.of("", 1, rows::export).write(out);
  }

  @Override
  public void read(DataInput in, int version) throws IOException {
    if (in.readInt() == layout) {
      rows.restore(Part.read(in).open(1));
    }
  }
}
