package deco.jobs.results;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.io.json.Json;
import deco.jobs.config.JobConfig;
import deco.jobs.config.OutputKind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Tells the user of a bounded run's refused records. */
public final class RejectionCheck {
  private RejectionCheck() {}

  /**
   * Notes where they are, and refuses a file with most of its rows refused, or a topic with all of
   * them.
   */
  public static void require(Summary summary, JobConfig config, Consumer<String> notes) {
    long rejected = summary.rejected();
    if (rejected == 0) {
      return;
    }
    String where = config.placeOfRejections();
    if (config.directory() != null) {
      Path file =
          ResultDirectory.latest(Path.of(config.directory())).resolve(OutputKind.REJECTED.file());
      where = Texts.quote(file) + firstOf(file).map(first -> ". The first is " + first).orElse("");
    }
    String count = Texts.count(rejected);
    String place = ". They are in " + where + ".";
    if (config.file() != null && 2 * rejected > config.file().rows()) {
      String rows = Texts.count(config.file().rows());
      throw new BadInputException(
          "Most of the input was refused: " + count + " of " + rows + " rows" + place);
    }
    if (config.file() == null && summary.samples() + summary.unlabelled() == 0) {
      throw new BadInputException("All " + count + " records of the input were refused" + place);
    }
    notes.accept("Refused " + count + " of the records" + place);
  }

  /** A cluster's client may not see the directory. */
  private static Optional<String> firstOf(Path file) {
    try (Stream<String> lines = Files.lines(file)) {
      return lines
          .findFirst()
          .map(line -> Json.parse(line.getBytes(UTF_8)))
          .map(
              first ->
                  Texts.plain(first.path("place").asText() + ": " + first.path("reason").asText()));
    } catch (IOException e) {
      return Optional.empty();
    }
  }
}
