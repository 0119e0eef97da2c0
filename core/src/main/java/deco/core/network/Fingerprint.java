package deco.core.network;

import deco.core.BadInputException;
import deco.core.graph.AgentNames;
import deco.core.graph.GraphSpec;
import deco.core.input.Texts;
import deco.core.settings.Setting;
import deco.core.settings.Settings;
import deco.core.settings.Value;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * The settings that saved state depends on. It is saved with the state, and checked on resuming.
 */
public record Fingerprint(Map<String, String> settings, double gamma) {
  private static final List<Setting<?>> FREE_TO_CHANGE =
      List.of(LearnerSettings.BATCH, LearnerSettings.ROUNDS, LearnerSettings.GAMMA);
  private static final String WEIGHTS = "graph checksum";

  public static Fingerprint of(Network network) {
    Map<String, String> settings = new TreeMap<>();
    network.used().stream()
        .filter(entry -> !FREE_TO_CHANGE.contains(entry.setting()))
        .forEach(entry -> settings.put(entry.key(), canonical(entry)));
    settings.put(WEIGHTS, Long.toHexString(network.graph().checksum()));
    return new Fingerprint(settings, network.gamma());
  }

  /** Gives equal values the same text. A graph's file may move, since the checksum covers it. */
  private static String canonical(Settings.Entry<?> entry) {
    Object value = entry.value();
    if (value instanceof Boolean || value instanceof Double) {
      return value.toString();
    }
    if (value instanceof List<?> || value instanceof AgentNames) {
      return String.join(",", new Value(entry.setting(), entry.text()).names());
    }
    return value instanceof GraphSpec graph ? graph.canonicalName() : entry.text();
  }

  /** Returns the saved settings. One that an earlier release did not have counts as its default. */
  private Map<String, String> withDefaults(Set<String> keys) {
    Map<String, String> completed = new TreeMap<>(settings);
    Settings.defaults().entries(LearnerSettings.ALL).stream()
        .filter(entry -> keys.contains(entry.key()))
        .forEach(entry -> completed.putIfAbsent(entry.key(), canonical(entry)));
    return completed;
  }

  /** Returns the network to go on with, or refuses one that differs from the saved one. */
  public Network resume(Network network) {
    Map<String, String> now = of(network).settings();
    Map<String, String> saved = withDefaults(now.keySet());
    Set<String> keys = new TreeSet<>(saved.keySet());
    keys.addAll(now.keySet());
    keys.removeIf(key -> Objects.equals(saved.get(key), now.get(key)));
    if (keys.size() > 1) {
      keys.remove(WEIGHTS);
    }
    List<String> differences = new ArrayList<>();
    for (String key : keys) {
      differences.add(
          key
              + " was "
              + Texts.quote(saved.getOrDefault(key, "not set"))
              + " and is now "
              + Texts.quote(now.getOrDefault(key, "not set")));
    }
    Network resumed = network.resumedWith(gamma);
    if (differences.isEmpty() && resumed.gamma() != gamma) {
      differences.add("gamma was " + gamma + " and is now " + resumed.gamma());
    }
    if (!differences.isEmpty()) {
      throw new BadInputException(
          "The saved state does not fit the settings: "
              + String.join("; ", differences)
              + ". Resume with the earlier settings, or start with new state.");
    }
    return resumed;
  }

  public void write(DataOutput out) throws IOException {
    out.writeDouble(gamma);
    out.writeInt(settings.size());
    for (Map.Entry<String, String> entry : settings.entrySet()) {
      Binary.writeText(out, entry.getKey());
      Binary.writeText(out, entry.getValue());
    }
  }

  public static Fingerprint read(DataInput in) throws IOException {
    double gamma = in.readDouble();
    Map<String, String> settings = new TreeMap<>();
    for (int left = in.readInt(); left > 0; left--) {
      settings.put(Binary.readText(in), Binary.readText(in));
    }
    return new Fingerprint(settings, gamma);
  }
}
