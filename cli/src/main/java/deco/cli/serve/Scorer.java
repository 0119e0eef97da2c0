package deco.cli.serve;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.export.ModelFile;
import deco.core.model.AgentModel;
import deco.core.network.Schema;
import deco.io.json.Json;
import deco.io.json.SampleParser;

/** Scores JSON records with one model. Safe to share between threads. */
public final class Scorer {
  private final ModelFile model;
  private final Schema schema;

  public Scorer(ModelFile model) {
    this.model = model;
    schema = model.scoringSchema();
  }

  ModelFile model() {
    return model;
  }

  /** Returns the record's sample, or throws a {@link BadInputException} with the reason. */
  public Sample read(byte[] record) {
    return new SampleParser(schema)
        .parse(record, 0, record.length, () -> schema.agentNames().size() - 1, Sample.NO_TIME);
  }

  /** Returns the model of the sample's agent, or the general one if the agent is not known. */
  private AgentModel modelOf(Sample sample) {
    return sample.agent() < model.agents().size()
        ? model.agents().get(sample.agent())
        : model.general();
  }

  public double predict(Sample sample) {
    return model.schema().loss().prediction(modelOf(sample).score(sample));
  }

  /**
   * Returns the prediction as a record: a number, or under softmax a class with the probabilities.
   */
  ObjectNode answer(Sample sample) {
    if (model.schema().loss().outputs() == 1) {
      return Json.object().put("prediction", predict(sample));
    }
    return Json.object()
        .put("prediction", requireNonNull(schema.fields().classes()).name(predict(sample)))
        .set("probabilities", Json.tree(model.probabilities(modelOf(sample), sample)));
  }
}
