package deco.core.ensemble;

import deco.core.Sample;
import deco.core.state.Part;
import java.util.Arrays;

/** Abstains from every row. It is the snapshot of an expert that only knows the next step. */
final class SilentExpert implements ExpertModel {
  public static final SilentExpert INSTANCE = new SilentExpert();

  private SilentExpert() {}

  @Override
  public void predict(Sample row, Evidence evidence, Opinion opinion) {
    Arrays.fill(opinion.scores(), Double.NaN);
  }

  @Override
  public void export(Part.Writer out) {}
}
