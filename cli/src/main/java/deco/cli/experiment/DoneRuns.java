package deco.cli.experiment;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.plan.LearnerSettings;
import deco.io.json.Json;
import deco.jobs.config.JobSettings;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.apache.commons.lang3.StringUtils;

/**
 * The finished runs in a grid's output. Each is a file, named by a digest of all that it depends
 * on: this format's version, the release, the plug-ins, the settings, and the files that those
 * name.
 */
record DoneRuns(Path directory, List<File> plugins) {
  private static final int VERSION = 1;

  /** Names a file's content by its size and time. */
  private static String stamp(File file) {
    return file.isFile() ? file.length() + "@" + file.lastModified() : "";
  }

  /** Returns a text that differs between runs whose settings, or files, do. */
  static String key(Settings settings) {
    List<String> parts = new ArrayList<>();
    for (Settings.Entry<?> entry : settings.entries(Grid.OF_A_RUN)) {
      parts.add(entry.key() + "=" + entry.text());
    }
    parts.add(
        stamp(new File(StringUtils.substringAfter(settings.text(LearnerSettings.GRAPH), ":"))));
    settings.find(JobSettings.INPUT).ifPresent(input -> parts.add(stamp(input.path().toFile())));
    return String.join("\n", parts);
  }

  private Path file(Settings settings) {
    String all =
        VERSION
            + " "
            + getClass().getPackage().getImplementationVersion()
            + " "
            + plugins.stream().map(DoneRuns::stamp).toList()
            + key(settings);
    return directory.resolve(UUID.nameUUIDFromBytes(all.getBytes(UTF_8)) + ".json");
  }

  Optional<Outcome> find(Settings settings) throws IOException {
    Path file = file(settings);
    try {
      return Files.exists(file)
          ? Optional.of(Json.read(Json.parse(Files.readAllBytes(file)), Outcome.class))
          : Optional.empty();
    } catch (UncheckedIOException | IllegalArgumentException e) {
      throw new BadInputException(
          "The saved run " + Texts.quote(file) + " is damaged. Delete it.", e);
    }
  }

  void save(Settings settings, Outcome outcome) throws IOException {
    Path draft =
        Files.write(Files.createDirectories(directory).resolve("draft"), Json.line(outcome));
    Files.move(draft, file(settings), StandardCopyOption.ATOMIC_MOVE);
  }
}
