package deco.jobs.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.core.plan.LearnerSettings;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;

/**
 * What a run's results depend on, as a hash for each setting. A finished run keeps no checkpoint,
 * so this is all that tells it from another run that is given the same state directory.
 */
public record RunFingerprint(Map<String, String> hashes) implements Serializable {
  private static final String VERSION = "version 1";

  /** Hashes the text of each setting. */
  public static RunFingerprint of(Map<String, String> texts) {
    Map<String, String> hashes = new TreeMap<>(texts);
    hashes.replaceAll((key, text) -> UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString());
    return new RunFingerprint(hashes);
  }

  byte[] bytes() {
    return hashes.entrySet().stream()
        .map(entry -> entry.getKey() + "=" + entry.getValue() + "\n")
        .collect(Collectors.joining("", VERSION + "\n", ""))
        .getBytes(UTF_8);
  }

  /**
   * Returns the keys whose values differ from those in a saved fingerprint. An earlier release may
   * have written it, so a key that it lacks differs only if the setting is a learner's without a
   * default.
   */
  List<String> differences(byte[] saved) {
    List<String> lines = new String(saved, UTF_8).lines().toList();
    // A kill can leave the file empty.
    if (!lines.isEmpty() && !lines.get(0).equals(VERSION)) {
      throw new BadInputException(
          "The state directory has format "
              + Texts.quote(lines.get(0))
              + ", and this release of deco reads "
              + VERSION
              + ". Use a later release.");
    }
    Map<String, String> earlier = new TreeMap<>();
    lines.stream()
        .map(line -> line.split("=", 2))
        .filter(pair -> pair.length == 2)
        .forEach(pair -> earlier.put(pair[0], pair[1]));
    LearnerSettings.ALL.stream()
        .filter(
            setting ->
                setting.fallback() == null && hashes.containsKey(setting.key()) && !lines.isEmpty())
        .forEach(setting -> earlier.putIfAbsent(setting.key(), ""));
    return earlier.keySet().stream()
        .filter(key -> !Objects.equals(earlier.get(key), hashes.get(key)))
        .toList();
  }
}
