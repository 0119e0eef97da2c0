package deco.jobs.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.core.network.Hashing;
import deco.core.network.LearnerSettings;
import deco.core.settings.Setting;
import deco.core.settings.Settings;
import deco.io.file.JsonSchemaInference;
import deco.io.file.LabelStatistics;
import deco.io.json.Json;
import deco.io.json.TopLevelFields;
import deco.io.kafka.Topic;
import deco.io.kafka.TopicReader;
import deco.io.kafka.Topics;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;

/**
 * What {@code auto} chooses for a job, apart from what a file tells. A job that resumes keeps the
 * choices that it began with, which are in the file {@code auto-settings} of its state directory. A
 * new job takes the loss from the job that it starts from or, on Kafka, from the first labels in
 * the topic.
 */
public final class AutoChoices {
  private static final String FILE = "auto-settings";
  private static final int VERSION = 1;
  private static final int RECORDS_TO_LOOK_AT = 20_000;
  private static final List<Setting<?>> KEPT =
      List.of(
          LearnerSettings.AGENTS,
          LearnerSettings.FEATURES,
          LearnerSettings.DIMENSION,
          LearnerSettings.GOSSIP,
          LearnerSettings.CATEGORIES,
          LearnerSettings.TEXT,
          LearnerSettings.GRAPH,
          LearnerSettings.LOSS,
          LearnerSettings.CLASSES,
          LearnerSettings.ROUNDS,
          LearnerSettings.TRACK,
          LearnerSettings.TIME_FORMAT);

  private AutoChoices() {}

  /** Returns the settings with these choices filled in. A setting that was given stays. */
  public static Settings complete(Settings given, Consumer<String> notes) {
    if (!given.get(LearnerSettings.LEARNER).isAutomatic()) {
      return given;
    }
    Optional<JsonNode> saved = given.find(JobSettings.STATE).flatMap(state -> read(state.root()));
    if (saved.isPresent()) {
      Settings settings = given;
      for (Setting<?> setting : KEPT) {
        // A file tells its dimension again, and one that is given would make it hash its
        // categories.
        if (setting.equals(LearnerSettings.DIMENSION) && !given.get(JobSettings.INPUT).isTopic()) {
          continue;
        }
        settings =
            !given.has(setting) && saved.get().has(setting.key())
                ? settings.with(setting, saved.get().path(setting.key()).asText())
                : settings;
      }
      return settings;
    }
    return withLoss(withFeatures(given, notes), notes);
  }

  /** On Kafka, the first records show the features unless the settings do. */
  private static Settings withFeatures(Settings given, Consumer<String> notes) {
    Location input = given.get(JobSettings.INPUT);
    if (!input.isTopic()
        || given.has(LearnerSettings.DIMENSION)
        || given.has(LearnerSettings.FEATURES)) {
      return given;
    }
    JsonSchemaInference shape = new JsonSchemaInference();
    readStart(
        input.topic(given),
        value -> {
          try {
            shape.look(value, 0, value.length);
          } catch (IOException e) {
            // The job refuses the record, with its reason.
          }
        });
    List<String> said = new ArrayList<>();
    Settings found = shape.choose(given, true, said);
    said.forEach(notes);
    if (!found.has(LearnerSettings.DIMENSION)
        && !found.has(LearnerSettings.FEATURES)
        && !Hashing.isAsked(found)) {
      notes.accept(
          "The topic does not show its features, so names and indices are taken as they come. For"
              + " arrays of features, start again with --dimension.");
    }
    return found;
  }

  private static void readStart(Topic topic, Consumer<byte[]> values) {
    try (Topics topics = new Topics(topic)) {
      topics.require(topic);
    }
    TopicReader.readStart(topic, RECORDS_TO_LOOK_AT, values);
  }

  private static Settings withLoss(Settings given, Consumer<String> notes) {
    if (given.has(JobSettings.START_FROM)
        && !given.has(LearnerSettings.LOSS)
        && !given.has(LearnerSettings.CLASSES)) {
      Settings settings = given;
      for (Settings.Entry<?> earlier :
          StartFrom.settings(given)
              .entries(List.of(LearnerSettings.LOSS, LearnerSettings.CLASSES))) {
        settings = settings.with(earlier.setting(), earlier.text());
      }
      return settings;
    }
    Location input = given.get(JobSettings.INPUT);
    boolean isOpen =
        LabelStatistics.areNeeded(given)
            && (!given.has(LearnerSettings.LOSS) || given.get(LearnerSettings.LOSS).classifies());
    return input.isTopic() && isOpen ? fromLabels(input.topic(given), given, notes) : given;
  }

  private static Settings fromLabels(Topic topic, Settings given, Consumer<String> notes) {
    LabelStatistics labels = new LabelStatistics();
    given.find(LearnerSettings.DEFAULT_LABEL).ifPresent(labels::add);
    readStart(
        topic,
        value ->
            TopLevelFields.scan(
                value,
                0,
                value.length,
                (field, text) -> {
                  if (field.equals("label")) {
                    labels.add(text);
                  }
                }));
    if (labels.isTooFew() && !given.has(LearnerSettings.LOSS)) {
      notes.accept(
          "The topic does not yet show what its labels are, so they are taken as numbers. For two"
              + " classes, start again with --loss logistic, or with --classes if they have"
              + " names.");
      return given;
    }
    try {
      return labels.isTooFew() ? given : labels.choose(given);
    } catch (BadInputException e) {
      throw new BadInputException("Cannot use " + topic + ": " + e.getMessage(), e);
    }
  }

  /**
   * Returns the saved choices, if the directory also records a checkpoint that was made with them.
   */
  private static Optional<JsonNode> read(Path root) {
    Path file = new Path(root, FILE);
    try {
      FileSystem files = root.getFileSystem();
      if (!files.exists(file)
          || Arrays.stream(files.listStatus(root))
              .noneMatch(child -> child.getPath().getName().startsWith(StateLocation.COMPLETED))) {
        return Optional.empty();
      }
      try (InputStream in = files.open(file)) {
        JsonNode document = Json.parse(in.readAllBytes());
        if (document.path("version").asInt() != VERSION) {
          throw new BadInputException(
              "Cannot read "
                  + Texts.quote(file)
                  + ": it is damaged, or from a later release than this.");
        }
        return Optional.of(document.path("settings"));
      }
    } catch (IOException | UncheckedIOException e) {
      throw new BadInputException(
          "Cannot read "
              + Texts.quote(file)
              + ". Put it back as it was, or delete it to have the choices made again.",
          e);
    }
  }

  /** Saves a job's choices in its state directory, unless earlier ones hold there. */
  public static void save(Path root, JobConfig config) throws IOException {
    if (!config.network().kind().isAutomatic() || read(root).isPresent()) {
      return;
    }
    ObjectNode document = Json.object().put("version", VERSION);
    ObjectNode settings = document.putObject("settings");
    config
        .network()
        .settings()
        .entries(KEPT)
        .forEach(entry -> settings.put(entry.key(), entry.text()));
    try (OutputStream out =
        root.getFileSystem().create(new Path(root, FILE), FileSystem.WriteMode.OVERWRITE)) {
      out.write(Json.document(document));
    }
  }
}
