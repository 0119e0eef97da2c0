package deco.core.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.grack.nanojson.JsonWriter;
import deco.core.engine.AgentModel;
import deco.core.input.AgentNames;
import deco.core.input.SettingType;
import deco.core.input.Settings;
import deco.core.linear.LinearModel;
import deco.core.metrics.MetricsAggregator;
import deco.core.metrics.Totals;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import deco.core.plan.Schema;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The one writer of {@code model.json}. {@link ModelFile} reads it, and the manual's page {@code
 * model.md} describes it.
 */
public record ModelDocument(Map<String, Object> fields) {
  /**
   * Describes the models in an aggregator.
   *
   * @param settings those in effect
   */
  public static ModelDocument of(
      List<Settings.Entry<?>> settings, Network network, MetricsAggregator aggregator) {
    return of(settings, network, aggregator, aggregator.models());
  }

  /**
   * Does the same with these models of the agents. If they have only the series that changed, read
   * it with {@link ModelFile#withChanges}.
   */
  public static ModelDocument of(
      List<Settings.Entry<?>> settings,
      Network network,
      MetricsAggregator aggregator,
      List<AgentModel> models) {
    Totals totals = aggregator.now().totals();
    Map<String, Object> typed = Settings.Entry.toJson(settings);
    // A resumed network may have another recipe than its job was planned with.
    typed.putAll(Settings.Entry.toJson(network.used()));
    typed.remove(LearnerSettings.FEATURES.key());
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("format", ModelFile.FORMAT);
    fields.put("version", ModelFile.versionFor(network));
    fields.put("kind", SettingType.nameOf(network.modelKind()));
    fields.put("rounds", totals.rounds());
    fields.put("samples", totals.samples());
    if (network.predictor().forecasts()) {
      fields.put("known_samples", aggregator.knownSamples());
    }
    fields.put("mean_loss", totals.meanLoss());
    fields.put("gamma", network.gamma());
    if (ModelFile.versionFor(network) == 1
        && network.schema().allowsMissing()
        && network.schema().fields().columns().label() != null) {
      // Later versions imply it. Readers that do not know the field go on as before.
      fields.put("maps_are_rows", true);
    }
    fields.put("settings", typed);
    fields.put("features", Schema.featureNames(network.settings()));
    fields.put("network", arrays(aggregator.meanModel()));
    fields.put("agents", agents(network, aggregator, models));
    return new ModelDocument(fields);
  }

  private static List<Map<String, Object>> agents(
      Network network, MetricsAggregator aggregator, List<AgentModel> models) {
    AgentNames agentNames = network.agentNames();
    int version = ModelFile.versionFor(network);

    List<Totals> totals = aggregator.agents();
    List<Map<String, Object>> agents = new ArrayList<>();
    for (int agent = 0; agent < models.size(); agent++) {
      Map<String, Object> entry = new LinkedHashMap<>();
      entry.put("agent", agentNames.hasNames() ? agentNames.name(agent) : agent);
      entry.put("round", totals.get(agent).rounds());
      entry.putAll(arrays(models.get(agent).shared()));
      entry.putAll(PartFields.write(models.get(agent).parts(), version));
      entry.putAll(PartFields.writeSeries(models.get(agent).series()));
      agents.add(entry);
    }
    return agents;
  }

  private static Map<String, Object> arrays(LinearModel model) {
    Map<String, Object> arrays = new LinkedHashMap<>();
    List<String> names = model.kind().arrayNames();
    for (int i = 0; i < names.size(); i++) {
      arrays.put(names.get(i), shortest(names.get(i), model.arrays().get(i)));
    }
    return arrays;
  }

  /** The sparse arrays hold only floats and whole numbers, which take fewer digits. */
  private static Object shortest(String name, double[] values) {
    if (name.equals("sparse_weights")) {
      float[] floats = new float[values.length];
      IntStream.range(0, values.length).forEach(i -> floats[i] = (float) values[i]);
      return floats;
    }
    return name.startsWith("sparse_")
        ? Arrays.stream(values).mapToInt(value -> (int) value).toArray()
        : values;
  }

  /** Returns a bound on the size of a document that has the network's model alone. */
  public static long mostBytesWithoutAgents(List<Settings.Entry<?>> settings, Network network) {
    long numbers =
        (long) network.kind().modelKind().arrayNames().size() * (network.dimension() + 1);
    return 4096
        + 25 * numbers
        + JsonWriter.string(Settings.Entry.toJson(settings)).getBytes(UTF_8).length;
  }

  /** Returns the document with the time at which it is published. */
  public ModelDocument publishedAt(Instant time) {
    Map<String, Object> more = new LinkedHashMap<>(fields);
    more.put("published", time.toString());
    return new ModelDocument(more);
  }

  /** Returns the document with the network's model alone. */
  public ModelDocument withoutAgents() {
    Map<String, Object> fewer = new LinkedHashMap<>(fields);
    fewer.put("agents", List.of());
    return new ModelDocument(fewer);
  }

  /** Returns the text in UTF-8, without a copy of it as a string. */
  public byte[] bytes() {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    writeTo(bytes);
    return bytes.toByteArray();
  }

  /** Writes the text in UTF-8, and never holds all of it. */
  public void writeTo(OutputStream out) {
    JsonWriter.on(out).object(fields).done();
  }

  public String json() {
    return JsonWriter.string(fields);
  }
}
