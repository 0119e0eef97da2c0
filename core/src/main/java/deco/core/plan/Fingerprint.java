package deco.core.plan;

import deco.core.BadInputException;
import deco.core.input.AgentNames;
import deco.core.input.ClassNames;
import deco.core.input.SettingType;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.input.Value;
import deco.core.paper.GraphSpec;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.time.ZoneId;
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
  private static final String WEIGHTS = "graph checksum";
  private static final String UNTIMED = "count or arrival";

  /**
   * Whether the job began as a site. A resumed job keeps that, since it shapes the agents' state.
   */
  private static final String SITE = "the start as a site";

  private static final String WAITS = "the use of label-wait";

  public static Fingerprint of(Network network) {
    Map<String, String> settings = new TreeMap<>();
    network.used().stream()
        .filter(entry -> entry.setting().isFixed())
        .forEach(entry -> settings.put(entry.key(), canonical(entry)));
    // Count and arrival rounds save the same state, and no tracking is the same however it is said.
    settings.put(
        LearnerSettings.ROUNDS.key(),
        network.time().window() == 0 ? UNTIMED : "time:" + Texts.duration(network.time().window()));
    settings.put(LearnerSettings.TRACK.key(), Boolean.toString(network.tracks()));
    settings.put(
        LearnerSettings.GOSSIP.key(), SettingType.nameOf(Hashing.gossip(network.settings())));
    settings.put(WAITS, Boolean.toString(network.time().labelWait() > 0));
    if (network.predictor().forecasts()) {
      settings.put(SITE, Boolean.toString(network.hosting().isSite()));
    }
    settings.put(WEIGHTS, Long.toHexString(network.graph().checksum()));
    return new Fingerprint(settings, network.gamma());
  }

  /** Gives equal values the same text. A graph's file may move, since the checksum covers it. */
  private static String canonical(Settings.Entry<?> entry) {
    Object value = entry.value();
    if (value instanceof Boolean || value instanceof Double || value instanceof ZoneId) {
      return value.toString();
    }
    if (value instanceof List<?> || value instanceof AgentNames || value instanceof ClassNames) {
      return String.join(",", new Value(entry.setting(), entry.text()).names());
    }
    if (value instanceof LabelDelay delay) {
      return delay.millis() == 0 ? Integer.toString(delay.rows()) : Texts.duration(delay.millis());
    }
    return value instanceof GraphSpec graph ? graph.canonicalName() : entry.text();
  }

  /** Returns the saved settings. One that an earlier release did not have counts as its default. */
  private Map<String, String> withDefaults(Map<String, String> now) {
    Map<String, String> completed = new TreeMap<>(settings);
    completed.putIfAbsent(LearnerSettings.ROUNDS.key(), UNTIMED);
    completed.putIfAbsent(LearnerSettings.TRACK.key(), "false");
    completed.putIfAbsent(LearnerSettings.GOSSIP.key(), SettingType.nameOf(Hashing.Gossip.DENSE));
    if (now.containsKey(LearnerSettings.RECIPE.key())) {
      completed.put(LearnerSettings.RECIPE.key(), recipe());
    }
    // A job may start to wait for labels. It may not stop, since records may be waiting.
    if (!Boolean.parseBoolean(completed.get(WAITS))) {
      completed.put(WAITS, now.get(WAITS));
    }
    Settings.defaults().entries(LearnerSettings.ALL).stream()
        .filter(entry -> now.containsKey(entry.key()))
        .forEach(entry -> completed.putIfAbsent(entry.key(), canonical(entry)));
    return completed;
  }

  /** Returns the number of the saved job's recipe. */
  public String recipe() {
    return settings.getOrDefault(LearnerSettings.RECIPE.key(), Recipe.UNNAMED.toString());
  }

  /**
   * Returns how many of a network's first classes the saved job had, or 0 if it had others or none.
   */
  private int classesAmong(Network network) {
    ClassNames classes = network.schema().fields().classes();
    String saved = settings.get(LearnerSettings.CLASSES.key());
    for (int count = classes == null ? 0 : classes.names().size();
        classes != null && count >= 2;
        count--) {
      List<String> first = classes.names().subList(0, count);
      if (String.join(",", first).equals(saved)
          || (Integer.toString(count).equals(saved) && ClassNames.numbered(count).equals(first))) {
        return count;
      }
    }
    return 0;
  }

  /** Returns the shape of the saved agents, given the network that {@link #resume} returned. */
  public SavedShape shape(Network resumed) {
    int classes = classesAmong(resumed);
    if (classes == 0) {
      return SavedShape.of(resumed);
    }
    return new SavedShape(
        "softmax".equals(settings.get(LearnerSettings.LOSS.key())) ? classes : 1,
        Boolean.parseBoolean(settings.get(LearnerSettings.TRACK.key())));
  }

  /** Returns the network to go on with, or refuses one that differs from the saved one. */
  public Network resume(Network wanted) {
    Network network =
        wanted.resumedWithRecipe(recipe()).asSite(Boolean.parseBoolean(settings.get(SITE)));
    Map<String, String> now = of(network).settings();
    Map<String, String> saved = withDefaults(now);
    Set<String> keys = new TreeSet<>(saved.keySet());
    keys.addAll(now.keySet());
    keys.removeIf(key -> key.equals(SITE) || Objects.equals(saved.get(key), now.get(key)));
    if (classesAmong(network) > 0 && shape(network).growsIn(network)) {
      keys.remove(LearnerSettings.CLASSES.key());
      keys.remove(LearnerSettings.LOSS.key());
      // Only a model that forecasts can track more than two classes.
      if (shape(network).outputs() == 1 && !Recipe.of(network.settings()).forecasts()) {
        keys.remove(LearnerSettings.TRACK.key());
      }
    }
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
              + ". Resume with the earlier settings, or start with new state."
              + (keys.contains(LearnerSettings.CLASSES.key())
                  ? " To add a class, keep the earlier ones in their order, and list it last."
                  : ""));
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
