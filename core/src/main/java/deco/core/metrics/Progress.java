package deco.core.metrics;

import deco.core.paper.BestFixedModel;
import deco.core.state.VersionedInput;
import java.io.DataOutput;
import java.io.IOException;

/** The whole network's totals at some moment. The last two are 0 unless the run is evaluated. */
public record Progress(Totals totals, double networkLoss, double disagreement) {
  /** Returns the network regret so far, against the best model of the whole run. */
  public double regret(BestFixedModel.Comparator best) {
    return networkLoss - best.lossAfter(totals.rounds());
  }

  void write(DataOutput out) throws IOException {
    totals.write(out);
    out.writeDouble(networkLoss);
    out.writeDouble(disagreement);
  }

  static Progress read(VersionedInput in) throws IOException {
    return new Progress(Totals.read(in, in.version()), in.readDouble(), in.readDouble());
  }
}
