package deco.jobs.results;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.export.ModelFile;
import deco.core.metrics.Ledger;
import deco.core.metrics.Totals;
import deco.core.model.LinearModel;
import deco.core.model.StandardizedModel;
import deco.core.network.Network;
import deco.core.network.Schema;
import deco.core.settings.LearnerSetting;
import deco.jobs.Run;
import java.util.List;
import java.util.Map;

/** The content of {@code model.json}. */
final class ModelDocument {
  private ModelDocument() {}

  static ObjectNode of(Run run, Network network, Ledger ledger) {
    Totals totals = ledger.now().totals();
    ObjectNode document =
        Json.object()
            .put("format", ModelFile.FORMAT)
            .put("version", ModelFile.VERSION)
            .put("rounds", totals.rounds())
            .put("samples", totals.samples())
            .put("mean_loss", totals.meanLoss())
            .put("gamma", network.gamma());
    Map<String, String> settings = run.used();
    settings.remove(LearnerSetting.FEATURES.key());
    document.set("settings", Json.settings(settings));
    document.set("features", Json.tree(Schema.featureNames(network.settings())));
    List<LinearModel> models = ledger.models();
    write(document.putObject("network"), LinearModel.mean(models));
    ArrayNode agents = document.putArray("agents");
    for (int agent = 0; agent < models.size(); agent++) {
      ObjectNode entry = agents.addObject();
      entry.set(
          "agent", Json.tree(network.roster().hasNames() ? network.roster().name(agent) : agent));
      write(entry.put("round", ledger.agents().get(agent).rounds()), models.get(agent));
    }
    return document;
  }

  private static void write(ObjectNode entry, LinearModel model) {
    entry.putPOJO("weights", model.weights());
    if (model instanceof StandardizedModel standardized) {
      entry
          .putPOJO("centres", standardized.frame().centres())
          .putPOJO("scales", standardized.frame().scales());
    }
  }
}
