package deco.core.export;

import com.grack.nanojson.JsonWriter;
import deco.core.graph.Roster;
import deco.core.metrics.Ledger;
import deco.core.metrics.Totals;
import deco.core.model.LinearModel;
import deco.core.model.StandardizedModel;
import deco.core.network.Network;
import deco.core.network.Schema;
import deco.core.settings.LearnerSetting;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What goes into a {@code model.json}, as plain maps, lists and arrays. {@link ModelFile} reads it.
 */
public record ModelDocument(Map<String, Object> fields) {
  /**
   * Describes the models in a ledger.
   *
   * @param settings those in effect, as text by key
   */
  public static ModelDocument of(Map<String, String> settings, Network network, Ledger ledger) {
    Totals totals = ledger.now().totals();
    Map<String, Object> typed = TypedSettings.of(settings);
    typed.remove(LearnerSetting.FEATURES.key());
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("format", ModelFile.FORMAT);
    fields.put("version", ModelFile.VERSION);
    fields.put("rounds", totals.rounds());
    fields.put("samples", totals.samples());
    fields.put("mean_loss", totals.meanLoss());
    fields.put("gamma", network.gamma());
    fields.put("settings", typed);
    fields.put("features", Schema.featureNames(network.settings()));
    fields.put("network", arrays(LinearModel.mean(ledger.models())));
    fields.put("agents", agents(network.roster(), ledger));
    return new ModelDocument(fields);
  }

  private static List<Map<String, Object>> agents(Roster roster, Ledger ledger) {
    List<LinearModel> models = ledger.models();
    List<Totals> totals = ledger.agents();
    List<Map<String, Object>> agents = new ArrayList<>();
    for (int agent = 0; agent < models.size(); agent++) {
      Map<String, Object> entry = new LinkedHashMap<>();
      entry.put("agent", roster.hasNames() ? roster.name(agent) : agent);
      entry.put("round", totals.get(agent).rounds());
      entry.putAll(arrays(models.get(agent)));
      agents.add(entry);
    }
    return agents;
  }

  private static Map<String, Object> arrays(LinearModel model) {
    Map<String, Object> arrays = new LinkedHashMap<>();
    arrays.put("weights", model.weights());
    if (model instanceof StandardizedModel standardized) {
      arrays.put("centres", standardized.frame().centres());
      arrays.put("scales", standardized.frame().scales());
    }
    return arrays;
  }

  /** Returns the document with the network's model alone. */
  public ModelDocument withoutAgents() {
    Map<String, Object> fewer = new LinkedHashMap<>(fields);
    fewer.put("agents", List.of());
    return new ModelDocument(fewer);
  }

  /** Returns the JSON text, for where Jackson, which writes numbers faster, is not at hand. */
  public String json() {
    return JsonWriter.string(fields);
  }
}
