package deco.core;

import deco.core.input.ClassNames;
import deco.core.model.ModelFile;
import deco.core.model.Scorer;
import deco.core.rows.FieldReader;
import deco.core.rows.Flattener;
import deco.core.rows.Row;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A trained model, for scoring rows in a service without Flink. It gives, to the last bit, what the
 * agent it was taken from would have predicted. Immutable, and safe to share between threads.
 *
 * <p>Every method throws {@link BadInputException} if its argument cannot be used.
 */
public final class Model {
  private final ModelFile file;
  private final Scorer scorer;

  private Model(Scorer scorer) {
    file = scorer.file();
    this.scorer = scorer;
  }

  /**
   * Reads a {@code model.json}, and returns the model of the whole network. If that is a single
   * agent, it includes the agent's correction.
   */
  public static Model read(Path path) {
    return of(ModelFile.read(path));
  }

  /** Reads the text of a {@code model.json}, such as a record of the models topic. */
  public static Model parse(String json) {
    return of(ModelFile.parse(json, "the model"));
  }

  private static Model of(ModelFile file) {
    return new Model(new Scorer(file));
  }

  /**
   * Returns the model of the series with this name, as {@link Sample#withSeries} or a job's
   * predictions give it. If several agents have such a series, call {@link #ofAgent} first.
   */
  public Model ofSeries(String series) {
    return new Model(scorer.ofSeries(series));
  }

  /**
   * Returns the model of the agent with this name or number, with its correction if it tracks. A
   * name that came after the job began counts as an agent's.
   */
  public Model ofAgent(String agent) {
    return new Model(scorer.ofAgent(agent));
  }

  /**
   * Returns the names of the classes, in the order of their numbers; none if labels have no names.
   */
  public List<String> classes() {
    ClassNames classes = file.schema().fields().classes();
    return classes == null ? List.of() : classes.names();
  }

  /**
   * Returns the prediction for a row with a value for each feature. NaN is a missing value. Under
   * softmax a prediction is the number of the likeliest of the {@link #classes}.
   */
  public double predict(double[] features) {
    return scorer.forecast(row(features)).prediction();
  }

  /** Returns the prediction for a row that is zero but at {@code indices}, which count from 0. */
  public double predict(int[] indices, double[] values) {
    return scorer.forecast(row(indices, values, file.schema().dimension())).prediction();
  }

  /**
   * Returns the prediction for named features. A value is a number, a boolean, running text, the
   * text of a category or of a time, or null if it is missing. Nested maps and lists give names
   * with dots.
   *
   * <p>A model that {@code auto} or {@code adaptive} learned with {@code label} takes the map as
   * one more row of its table or topic: a column that is left out is missing, one that it does not
   * know is passed over, and the agent's column chooses the agent's model. For other models, a
   * feature that is left out is zero. The manual's page on the library has the exact rule.
   */
  public double predict(Map<String, ? extends @Nullable Object> features) {
    return scorer.forecast(row(features)).prediction();
  }

  /**
   * Returns the prediction for a row as {@link #predict(Map)} takes it, with its interval and
   * notes. The row's time says how far ahead it is. Without one, it is its series' next step.
   */
  public Estimate forecast(Map<String, ? extends @Nullable Object> row) {
    return new Estimate(scorer.newRequest().score(row(row)), file);
  }

  /**
   * Does the same for each of some rows. Where no time tells, a series' k-th row is k steps ahead.
   */
  public List<Estimate> forecast(List<? extends Map<String, ? extends @Nullable Object>> rows) {
    Scorer.Request request = scorer.newRequest();
    List<Estimate> estimates = new ArrayList<>(rows.size());
    for (Map<String, ? extends @Nullable Object> row : rows) {
      try {
        estimates.add(new Estimate(request.score(row(row)), file));
      } catch (BadInputException e) {
        throw new BadInputException("row " + (estimates.size() + 1) + ": " + e.getMessage(), e);
      }
    }
    return List.copyOf(estimates);
  }

  /**
   * Returns each class's probability by its name, for a row as {@link #predict(double[])} takes it.
   * The loss must be softmax.
   */
  public Map<String, Double> probabilities(double[] features) {
    return file.probabilities(scorer.forecast(row(features)));
  }

  /** Returns each class's probability by its name, for a sparse row. The loss must be softmax. */
  public Map<String, Double> probabilities(int[] indices, double[] values) {
    return file.probabilities(scorer.forecast(row(indices, values, file.schema().dimension())));
  }

  /** Returns each class's probability by its name, for named features. The loss must be softmax. */
  public Map<String, Double> probabilities(Map<String, ? extends @Nullable Object> features) {
    return file.probabilities(scorer.forecast(row(features)));
  }

  private Row row(double[] features) {
    return row(IntStream.range(0, features.length).toArray(), features, features.length);
  }

  private Row row(int[] indices, double[] values, int dimension) {
    if (dimension != file.schema().dimension() || indices.length != values.length) {
      throw new BadInputException(
          "wrong length: "
              + values.length
              + " values for "
              + indices.length
              + " indices, and the dimension is "
              + file.schema().dimension());
    }
    Row row = scorer.newRow();
    for (int i = 0; i < indices.length; i++) {
      row.setEntry(indices[i], values[i]);
    }
    return row;
  }

  private Row row(Map<String, ? extends @Nullable Object> features) {
    Row row = scorer.newRow();
    if (file.takesMapsAsRows()) {
      return new FieldReader(row, unknown -> {}).fill(Flattener.flatten(features));
    }
    features.forEach(row::setFeature);
    return row;
  }
}
