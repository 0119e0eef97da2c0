package deco.jobs.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import deco.core.BadInputException;
import deco.core.input.Cells;
import deco.core.input.OnResume;
import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.plan.Combinations;
import deco.core.plan.ExpertChoice;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Recipe;
import deco.core.plan.RowSettings;
import deco.core.sites.PeerRecipes;
import deco.io.infer.DataFile;
import deco.io.infer.DataTopic;
import deco.io.infer.FileSettings;
import deco.io.infer.JobNeeds;
import deco.io.json.Json;
import deco.io.record.RegistryAddress;
import deco.jobs.state.Savepoints;
import deco.jobs.state.StateDirectory;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.jspecify.annotations.Nullable;

/**
 * What is chosen for a job from its data, apart from what a file tells: by {@code auto}, and for
 * any learner from a topic of rows. A job that resumes keeps the choices that it began with, which
 * are in the file {@code auto-settings} of its state directory. A new job takes the loss and the
 * engine from the job that it starts from or, on Kafka, from the topic. It takes the recipe from
 * the savepoint that it resumes from, or from its peers.
 */
public final class AutoChoices {
  private static final String FILE = "auto-settings";
  private static final int VERSION = 1;

  /** The key of what the user gave for the settings that choices extend. */
  private static final String GIVEN = "given";

  private static final List<Setting<?>> KEPT =
      LearnerSettings.ALL.stream().filter(setting -> setting.is(OnResume.KEEPS_CHOICE)).toList();

  /** What a job that adds a class may change. */
  private static final List<Setting<?>> OF_CLASSES =
      List.of(LearnerSettings.CLASSES, LearnerSettings.LOSS, LearnerSettings.TRACK);

  private AutoChoices() {}

  /** Returns the settings with these choices filled in. A setting that was given stays. */
  static Settings complete(Settings given, Consumer<String> notes) {
    boolean isTopic = given.get(JobSettings.INPUT).isTopic();
    boolean isAutomatic = given.get(LearnerSettings.LEARNER).isAutomatic();
    if (isTopic) {
      Combinations.HISTORY.check(given);
    } else {
      given.refuse("unless the input is a topic", List.of(FileSettings.HISTORY));
    }
    if (!hasChoices(given)) {
      return given;
    }
    Optional<JsonNode> saved = given.find(JobSettings.STATE).flatMap(AutoChoices::read);
    if (saved.isPresent()) {
      String recipe =
          saved.get().path(LearnerSettings.RECIPE.key()).asText(Recipe.UNNAMED.toString());
      Settings settings = Recipe.isOpen(given) ? given.with(LearnerSettings.RECIPE, recipe) : given;
      return resumed(
          withEngine(settings, saved.get().path(ExpertChoice.SETTING.key()).asText()),
          saved.get(),
          isTopic
              && withoutClasses(saved.get().path(GIVEN).asText())
                  .equals(withoutClasses(asked(given))));
    }
    Settings settings =
        isAutomatic ? withEarlierEngine(withRecipe(withEarlierLoss(given), notes)) : given;
    if (!isTopic) {
      return settings;
    }
    Combinations.TOPIC.check(settings);
    RegistryAddress.of(settings).ifPresent(RegistryAddress::tls);
    if (settings.has(FileSettings.HISTORY)) {
      DataFile history =
          DataFile.inspect(settings.get(FileSettings.HISTORY), settings, needs(settings));
      history.notes().forEach(notes);
      return history.settings();
    }
    return new DataTopic(given.get(JobSettings.INPUT).topic(given), settings, notes)
        .inspect(given.get(JobSettings.BOUNDED), needs(settings));
  }

  /**
   * A job that goes on from another, or from its own state, keeps the engine. An ensemble has kept
   * no features, so a forecaster that took over would have to learn their effects anew.
   */
  static JobNeeds needs(Settings settings) {
    JobNeeds needs = SiteSettings.needs(settings);
    boolean goesOn =
        ExpertChoice.isOpen(settings)
            && (settings.has(JobSettings.START_FROM)
                || settings.find(JobSettings.STATE).flatMap(AutoChoices::read).isPresent());
    return goesOn ? needs.withEnsemble() : needs;
  }

  /** Takes the forecaster if the engine is open, and the text of some saved experts names it. */
  private static Settings withEngine(Settings settings, @Nullable String savedExperts) {
    return ExpertChoice.isOpen(settings)
            && SettingType.nameOf(ExpertChoice.FORECASTER).equals(savedExperts)
        ? ExpertChoice.withForecaster(settings)
        : settings;
  }

  private static Settings withEarlierEngine(Settings settings) {
    return settings.has(JobSettings.START_FROM)
            && ExpertChoice.isOpen(settings)
            && ExpertChoice.isForecaster(EarlierJob.settings(settings))
        ? ExpertChoice.withForecaster(settings)
        : settings;
  }

  private static String asked(Settings given) {
    return Stream.concat(KEPT.stream(), RowSettings.ALL.stream())
        .filter(given::has)
        .map(setting -> setting.key() + "=" + given.text(setting))
        .collect(Collectors.joining(" ", "{", "}"));
  }

  /** A command that only adds a class counts as unchanged. */
  private static Set<String> withoutClasses(String asked) {
    String keys =
        Setting.join(KEPT, RowSettings.ALL).stream()
            .map(Setting::key)
            .collect(Collectors.joining("|"));
    return Arrays.stream(StringUtils.substring(asked, 1, -1).split(" (?=(" + keys + ")=)"))
        .filter(
            entry ->
                !entry.startsWith(LearnerSettings.CLASSES.key() + "=")
                    && !entry.startsWith(LearnerSettings.LOSS.key() + "="))
        .collect(Collectors.toSet());
  }

  /** Returns whether the settings have more classes than the saved choices. */
  private static boolean addsClasses(Settings settings, JsonNode saved) {
    JsonNode names = saved.path(LearnerSettings.CLASSES.key());
    return names.isTextual()
        && settings.has(LearnerSettings.CLASSES)
        && settings
            .get(LearnerSettings.CLASSES)
            .addsTo(
                settings
                    .with(LearnerSettings.CLASSES, names.asText())
                    .get(LearnerSettings.CLASSES));
  }

  /** If the command is unchanged, the saved lists stand for the given ones, which they extend. */
  private static Settings resumed(Settings given, JsonNode saved, boolean isUnchanged) {
    boolean isTopic = given.get(JobSettings.INPUT).isTopic();
    Settings settings = given;
    for (Setting<?> setting :
        Setting.join(
            KEPT,
            isTopic
                ? RowSettings.ALL
                : List.of(RowSettings.SERIES_COLUMN, RowSettings.OTHER_AGENTS))) {
      if (setting.equals(RowSettings.OTHER_AGENTS)
          && given.get(LearnerSettings.AGENTS).hasNames()) {
        // The user's own list refuses other names, unless the command says otherwise.
        continue;
      }
      // A file tells its dimension again, and one that is given would make it hash its categories.
      boolean isFound =
          !isTopic
              && (setting.equals(LearnerSettings.DIMENSION)
                  || setting.equals(LearnerSettings.TIME_COLUMN));
      // A third class changes the loss, and under recipe 1 ends tracking.
      boolean isOutdated =
          addsClasses(given, saved)
              && (setting.equals(LearnerSettings.LOSS)
                  || (setting.equals(LearnerSettings.TRACK) && !Recipe.of(given).forecasts()));
      boolean extendsGiven = isUnchanged && !OF_CLASSES.contains(setting);
      if (saved.has(setting.key())
          && !isFound
          && !isOutdated
          && (extendsGiven || !given.has(setting))) {
        settings = settings.with(setting, saved.path(setting.key()).asText());
      }
    }
    if (saved.has(FileSettings.HISTORY.key())) {
      settings =
          settings.withDefault(
              FileSettings.HISTORY, saved.path(FileSettings.HISTORY.key()).asText());
    }
    String label = saved.path(RowSettings.LABEL.key()).asText();
    if (isTopic
        && settings.has(RowSettings.LABEL)
        && !Cells.canonical(settings.get(RowSettings.LABEL)).equals(Cells.canonical(label))) {
      throw given.refusal(
          RowSettings.LABEL,
          "the saved state has learned "
              + (label.isEmpty()
                  ? "samples of deco's own shape"
                  : "the label " + Texts.quote(label))
              + ". Resume with the earlier settings, or start with new state.");
    }
    return settings;
  }

  private static Settings withEarlierLoss(Settings given) {
    if (!given.has(JobSettings.START_FROM)
        || given.has(LearnerSettings.LOSS)
        || given.has(LearnerSettings.CLASSES)) {
      return given;
    }
    Settings settings = given;
    for (Settings.Entry<?> earlier :
        EarlierJob.settings(given)
            .entries(List.of(LearnerSettings.LOSS, LearnerSettings.CLASSES))) {
      settings = settings.with(earlier.setting(), earlier.text());
    }
    return settings;
  }

  /** The recipe is needed before the input is inspected, since it decides what is chosen. */
  private static Settings withRecipe(Settings given, Consumer<String> notes) {
    Settings settings =
        withRecipeOfSavepoint(given, Configuration.fromMap(given.withPrefix("flink.")));
    if (!Recipe.isOpen(settings) || !settings.has(SiteSettings.SITE)) {
      return settings;
    }
    int ofPeers =
        PeerRecipes.oldest(settings.get(SiteSettings.SITE), SiteSettings.transport(settings));
    if (ofPeers == Recipe.NEWEST.number()) {
      return settings;
    }
    notes.accept("The other sites learn by recipe " + ofPeers + ", so this one does too.");
    return settings.with(LearnerSettings.RECIPE, ofPeers);
  }

  /**
   * Returns the settings with the recipe and the engine of the savepoint that Flink is told to
   * resume from, if any.
   */
  public static Settings withRecipeOfSavepoint(Settings given, Configuration flink) {
    if (!Recipe.isOpen(given) || !flink.contains(StateRecoveryOptions.SAVEPOINT_PATH)) {
      return given;
    }
    return Savepoints.fingerprint(flink.get(StateRecoveryOptions.SAVEPOINT_PATH))
        .map(
            saved ->
                withEngine(
                    given.with(LearnerSettings.RECIPE, saved.recipe()),
                    saved.settings().get(ExpertChoice.SETTING.key())))
        .orElse(given);
  }

  /** Returns the saved choices, if the directory records a checkpoint that was made with them. */
  private static Optional<JsonNode> read(StateDirectory state) {
    if (state.lastCompleted() == 0) {
      return Optional.empty();
    }
    String cannot = "Cannot read " + FILE + " in " + Texts.quote(state);
    Optional<JsonNode> document;
    try {
      document = state.find(FILE).map(Json::parse);
    } catch (UncheckedIOException e) {
      throw new BadInputException(
          cannot + ". Put it back as it was, or delete it to have the choices made again.", e);
    }
    if (document.isPresent() && document.get().path("version").asInt() != VERSION) {
      throw new BadInputException(cannot + ": it is damaged, or from a later release than this.");
    }
    return document.map(found -> found.path("settings"));
  }

  /**
   * Saves a job's choices in its state directory, unless earlier ones hold there. Added classes
   * join those.
   */
  public static void save(JobConfig config) {
    StateDirectory state = config.state();
    if (state == null || !hasChoices(config.settings())) {
      return;
    }
    Settings chosen = config.network().settings();
    Optional<JsonNode> earlier = read(state);
    ObjectNode choices = Json.object();
    Consumer<Settings.Entry<?>> put = entry -> choices.put(entry.key(), entry.text());
    if (earlier.isEmpty()) {
      chosen.entries(Setting.join(KEPT, List.of(LearnerSettings.RECIPE))).forEach(put);
      if (ExpertChoice.isForecaster(chosen)) {
        choices.put(ExpertChoice.SETTING.key(), SettingType.nameOf(ExpertChoice.FORECASTER));
      }
      Settings planned = config.settings();
      planned.entries(RowSettings.ALL.stream().filter(planned::has).toList()).forEach(put);
      planned.entries(List.of(FileSettings.HISTORY)).forEach(put);
      choices.put(GIVEN, asked(config.given()));
    } else if (earlier.get() instanceof ObjectNode kept && addsClasses(config.settings(), kept)) {
      choices.setAll(kept);
      chosen.entries(OF_CLASSES).forEach(put);
    } else {
      return;
    }
    state.replace(
        FILE, Json.document(Json.object().put("version", VERSION).set("settings", choices)));
  }

  private static boolean hasChoices(Settings settings) {
    return settings.get(LearnerSettings.LEARNER).isAutomatic()
        || (settings.get(JobSettings.INPUT).isTopic() && settings.has(RowSettings.LABEL));
  }
}
