package deco.core.ensemble;

import static java.util.Objects.requireNonNull;

import deco.core.Sample;
import deco.core.paper.Vectors;
import deco.core.state.Part;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Copies of a predictor that lack one part, in each of its scopes. They show what the part does.
 */
final class Ablations {
  private Ablations() {}

  /** An expert that abstains, or adds nothing. */
  private record Muted(ExpertModel expert) implements ExpertModel {
    @Override
    public Role role() {
      return expert.role();
    }

    @Override
    public int candidates() {
      return expert.candidates();
    }

    @Override
    public void predict(Sample row, Evidence evidence, Opinion opinion) {
      Arrays.fill(opinion.scores(), role() == Role.TERMS ? 0 : Double.NaN);
    }

    @Override
    public void export(Part.Writer out) {
      expert.export(out);
    }
  }

  /** Returns a predictor that does not remember the row whose forecast rested on this evidence. */
  public static Predictor withoutRow(Predictor whole, Evidence ofRow) {
    Predictor narrower = whole.narrower();
    return whole.with(
        whole.shared(),
        IntStream.range(0, whole.experts().size())
            .mapToObj(i -> whole.experts().get(i).forgetting(ofRow.opinions().get(i)))
            .toList(),
        narrower == null ? null : withoutRow(narrower, requireNonNull(ofRow.narrower())));
  }

  public static Predictor withoutExperts(Predictor whole, List<ExpertKind> kinds) {
    Predictor narrower = whole.narrower();
    List<ExpertModel> experts = new ArrayList<>(whole.experts());
    for (int i = 0; i < experts.size(); i++) {
      if (kinds.contains(whole.spec().experts().get(i))) {
        experts.set(i, new Muted(experts.get(i)));
      }
    }
    return whole.with(
        whole.shared(), experts, narrower == null ? null : withoutExperts(narrower, kinds));
  }

  /** Returns what makes a predictor's linear model give every row the mean scores of these rows. */
  public static UnaryOperator<Predictor> withoutLinear(List<Sample> rows) {
    // Many forecasters have one shared model, whose mean is worked out once.
    Map<SharedModel, SharedModel> constants = new HashMap<>();
    return whole -> withoutLinear(whole, rows, constants);
  }

  private static Predictor withoutLinear(
      Predictor whole, List<Sample> rows, Map<SharedModel, SharedModel> constants) {
    Predictor narrower = whole.narrower();
    return whole.with(
        constants.computeIfAbsent(
            whole.shared(), shared -> constant(shared, rows, whole.spec().loss().outputs())),
        whole.experts(),
        narrower == null ? null : withoutLinear(narrower, rows, constants));
  }

  private static SharedModel constant(SharedModel shared, List<Sample> rows, int outputs) {
    double[] mean = new double[outputs];
    double[] ofRow = new double[outputs];
    for (Sample row : rows) {
      shared.score(row, ofRow);
      Vectors.add(mean, 1.0 / rows.size(), ofRow);
    }
    return new SharedModel(
        (row, scores) -> System.arraycopy(mean, 0, scores, 0, mean.length),
        shared.scaler(),
        shared.layer());
  }
}
