package deco.core.ensemble;

import deco.core.Sample;
import deco.core.input.Limits;
import deco.core.state.Part;

/** What an agent's tracking makes of the shared model's score s: offset + slope·s. */
record Correction(double slope, double offset) implements ExpertModel {
  @Override
  public void predict(Sample row, Evidence evidence, Opinion opinion) {
    opinion.scores()[0] =
        Math.max(
            -Limits.MAGNITUDE, Math.min(Limits.MAGNITUDE, offset + slope * evidence.shared()[0]));
  }

  @Override
  public void export(Part.Writer out) {
    out.add(slope, offset);
  }
}
