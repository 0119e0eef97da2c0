package deco.cli.serve;

import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.export.ModelFile;
import deco.core.model.AgentModel;
import deco.core.network.Schema;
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

  /**
   * Predicts by the model of the sample's agent, or by the general one if the agent is not known.
   */
  public double predict(Sample sample) {
    AgentModel chosen =
        sample.agent() < model.agents().size()
            ? model.agents().get(sample.agent())
            : model.general();
    return model.schema().loss().prediction(chosen.score(sample));
  }
}
