package deco.jobs.results;

import deco.core.Prediction;
import deco.core.graph.Roster;
import deco.data.json.JsonBytes;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** Writes predictions as JSON. For one thread. */
public final class PredictionWriter implements Serializable {
  private static final long serialVersionUID = 1;

  private final Roster roster;
  private transient @Nullable JsonBytes bytes;

  public PredictionWriter(Roster roster) {
    this.roster = roster;
  }

  public byte[] write(Prediction prediction) {
    if (bytes == null) {
      bytes = new JsonBytes();
    }
    boolean labelled = prediction.index() >= 0;
    return bytes.object(
        json -> {
          JsonBytes.writeAgent(json, roster, prediction.agent());
          if (labelled) {
            json.writeNumberField("index", prediction.index());
          }
          json.writeNumberField("round", prediction.round());
          JsonBytes.writeId(json, prediction.id());
          json.writeNumberField("prediction", prediction.prediction());
          if (labelled) {
            json.writeNumberField("label", prediction.label());
            json.writeNumberField("loss", prediction.loss());
          }
        });
  }
}
