package deco.core.network;

import deco.core.BadInputException;
import deco.core.binary.Binary;
import deco.core.settings.LearnerSetting;
import deco.core.settings.Value;
import deco.core.text.Texts;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumSet;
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
  private static final Set<LearnerSetting> FREE_TO_CHANGE =
      EnumSet.of(
          LearnerSetting.BATCH,
          LearnerSetting.ROUNDS,
          LearnerSetting.BUFFER_LIMIT,
          LearnerSetting.MODEL_INTERVAL,
          LearnerSetting.GAMMA);
  private static final String WEIGHTS = "graph checksum";

  public static Fingerprint of(Network network) {
    Map<String, String> settings = new TreeMap<>();
    network
        .used()
        .forEach(
            (setting, text) -> {
              if (!FREE_TO_CHANGE.contains(setting)) {
                settings.put(setting.key(), canonical(new Value(setting, text)));
              }
            });
    settings.put(WEIGHTS, Long.toHexString(network.graph().checksum()));
    return new Fingerprint(settings, network.gamma());
  }

  /** Makes equal the ways to write one value. A graph's file may move: the checksum covers it. */
  private static String canonical(Value value) {
    return switch ((LearnerSetting) value.setting()) {
      case EVALUATE -> Boolean.toString(value.isOn());
      case ENDOWMENT, LEARNING_RATE -> Double.toString(value.positive(Double.MAX_VALUE));
      case AGENTS, FEATURES -> String.join(",", value.names());
      case GRAPH -> Set.of("edges", "matrix").contains(value.kind()) ? value.kind() : value.text();
      default -> value.text();
    };
  }

  /** Returns the network to go on with, or refuses one that differs from the saved one. */
  public Network resume(Network network) {
    Map<String, String> now = of(network).settings();
    Set<String> keys = new TreeSet<>(settings.keySet());
    keys.addAll(now.keySet());
    keys.removeIf(key -> Objects.equals(settings.get(key), now.get(key)));
    if (keys.size() > 1) {
      keys.remove(WEIGHTS);
    }
    List<String> differences = new ArrayList<>();
    for (String key : keys) {
      differences.add(
          key
              + " was "
              + Texts.quote(settings.getOrDefault(key, "not set"))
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
