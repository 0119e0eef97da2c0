package deco.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.settings.LearnerSetting;
import deco.core.settings.Setting;
import deco.core.text.Texts;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Collectors;

/**
 * What a run's results depend on, as a hash for each setting. A finished run keeps no checkpoint,
 * so this is all that tells it from another run that is given the same state directory.
 */
record RunStamp(Map<String, String> hashes) implements Serializable {
  private static final String VERSION = "version 1";
  private static final List<Setting> IMMATERIAL =
      List.of(
          JobSetting.CONFIG,
          JobSetting.OVERWRITE,
          JobSetting.PARALLELISM,
          JobSetting.STATE,
          JobSetting.CHECKPOINT_INTERVAL,
          JobSetting.DELIVERY,
          LearnerSetting.BUFFER_LIMIT,
          LearnerSetting.MODEL_INTERVAL);

  static RunStamp of(Run run) {
    Map<String, String> settings = new TreeMap<>(run.used());
    IMMATERIAL.stream().map(Setting::key).forEach(settings::remove);
    settings.put(JobSetting.BOUNDED.key(), Boolean.toString(run.isBounded()));
    if (run.file() != null) {
      settings.put(
          JobSetting.INPUT.key(),
          run.settings().get(JobSetting.INPUT).path().getFileName() + " " + run.file().rows());
    }
    if (run.directory() != null) {
      settings.put(JobSetting.OUTPUT.key(), run.directory());
    }
    settings.replaceAll((key, text) -> UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString());
    return new RunStamp(settings);
  }

  byte[] bytes() {
    return hashes.entrySet().stream()
        .map(entry -> entry.getKey() + "=" + entry.getValue() + "\n")
        .collect(Collectors.joining("", VERSION + "\n", ""))
        .getBytes(UTF_8);
  }

  /**
   * Returns the keys whose values were others in a saved stamp. A later release may have more keys.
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
    return lines.stream()
        .map(line -> line.split("=", 2))
        .filter(pair -> pair.length == 2 && !pair[1].equals(hashes.get(pair[0])))
        .map(pair -> pair[0])
        .toList();
  }
}
