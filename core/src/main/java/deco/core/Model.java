package deco.core;

import deco.core.export.ModelFile;
import deco.core.features.RowBuilder;
import deco.core.loss.ClassNames;
import deco.core.model.AgentModel;
import deco.core.network.Schema;
import java.nio.file.Path;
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
  private final Schema schema;
  private final AgentModel model;

  private Model(ModelFile file, AgentModel model) {
    this.file = file;
    schema = file.scoringSchema();
    this.model = model;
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
    return new Model(file, file.general());
  }

  /** Returns the model of the agent with this name or number, with its correction if it tracks. */
  public Model ofAgent(String agent) {
    return new Model(file, file.agent(agent));
  }

  /**
   * Returns the names of the classes, in the order of their numbers; none if labels have no names.
   */
  public List<String> classes() {
    ClassNames classes = schema.fields().classes();
    return classes == null ? List.of() : classes.names();
  }

  /**
   * Returns the prediction for a row with a value for each feature. NaN is a missing value. Under
   * softmax a prediction is the number of the likeliest of the {@link #classes}.
   */
  public double predict(double[] features) {
    return predict(row(features));
  }

  /** Returns the prediction for a row that is zero but at {@code indices}, which count from 0. */
  public double predict(int[] indices, double[] values) {
    return predict(row(indices, values, schema.dimension()));
  }

  /**
   * Returns the prediction for named features. A value is a number, a boolean, running text, the
   * text of a category or of a time, or null if it is missing. A feature that is left out is zero.
   */
  public double predict(Map<String, ? extends @Nullable Object> features) {
    return predict(row(features));
  }

  private double predict(Sample sample) {
    return file.schema().loss().prediction(model.score(sample));
  }

  /**
   * Returns each class's probability by its name, for a row as {@link #predict(double[])} takes it.
   * The loss must be softmax.
   */
  public Map<String, Double> probabilities(double[] features) {
    return file.probabilities(model, row(features));
  }

  /** Returns each class's probability by its name, for a sparse row. The loss must be softmax. */
  public Map<String, Double> probabilities(int[] indices, double[] values) {
    return file.probabilities(model, row(indices, values, schema.dimension()));
  }

  /** Returns each class's probability by its name, for named features. The loss must be softmax. */
  public Map<String, Double> probabilities(Map<String, ? extends @Nullable Object> features) {
    return file.probabilities(model, row(features));
  }

  private Sample row(double[] features) {
    return row(IntStream.range(0, features.length).toArray(), features, features.length);
  }

  private Sample row(int[] indices, double[] values, int dimension) {
    if (dimension != file.schema().dimension() || indices.length != values.length) {
      throw new BadInputException(
          "wrong length: "
              + values.length
              + " values for "
              + indices.length
              + " indices, and the dimension is "
              + file.schema().dimension());
    }
    RowBuilder row = file.schema().rowBuilder();
    for (int i = 0; i < indices.length; i++) {
      row.add(indices[i], Double.isNaN(values[i]) ? row.missing() : values[i]);
    }
    return schema.require(row.build(0, Double.NaN, false));
  }

  private Sample row(Map<String, ? extends @Nullable Object> features) {
    RowBuilder row = file.schema().rowBuilder();
    features.forEach(
        (name, value) -> {
          if (value == null
              || (value instanceof Number number && Double.isNaN(number.doubleValue()))) {
            row.addMissing(name);
          } else if (value instanceof Number number
              && !file.schema().features().hasCategories(name)) {
            row.addNumber(name, number.doubleValue());
          } else if (value instanceof Boolean truth
              && !file.schema().features().hasCategories(name)) {
            row.addNumber(name, truth ? 1 : 0);
          } else {
            row.addCategory(name, value.toString());
          }
        });
    return schema.require(row.build(0, Double.NaN, true));
  }
}
