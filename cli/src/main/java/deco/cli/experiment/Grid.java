package deco.cli.experiment;

import deco.cli.engine.EngineSettings;
import deco.core.input.Plugins;
import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.input.Value;
import deco.core.plan.Combinations;
import deco.core.plan.LearnerSettings;
import deco.io.infer.FileSettings;
import deco.jobs.config.JobSettings;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The settings of {@code experiment grid}, and the combinations that they give. */
public final class Grid {
  public static final Setting<Long> HORIZON =
      Setting.of(
          "horizon",
          "T",
          SettingType.whole(1, 1_000_000_000_000L),
          "The rounds to plan for, or of a grid's synthetic stream: those of the input file, or"
              + " else 3000.");
  static final Setting<Trials.Engine> ENGINE =
      Setting.of(
          "engine",
          "NAME",
          SettingType.choice(Trials.Engine.class),
          "simulator",
          "Where a grid runs: in the simulator, on flink from memory, or from kafka to Kafka.");
  private static final Setting<Integer> SEEDS =
      Setting.of(
          "seeds",
          "N",
          SettingType.integer(1, 100_000),
          "3",
          "How many seeds each combination of a grid gets, counted from seed.");

  /** What one run depends on. */
  static final List<Setting<?>> OF_A_RUN =
      Setting.join(
              List.of(ENGINE, HORIZON, JobSettings.INPUT, JobSettings.PARALLELISM),
              LearnerSettings.ALL,
              FileSettings.ALL)
          .stream()
          .filter(setting -> !setting.equals(LearnerSettings.EVALUATE))
          .toList();

  private static final Setting<List<Choice>> SWEEP =
      Setting.of(
          "sweep",
          "SETTING=VALUES",
          new SettingType.Repeated<>(Grid::parse),
          "A setting for the grid to vary, as in graph=ring,complete. Give it once for each"
              + " setting.");

  public static final List<Setting<?>> SETTINGS =
      Setting.join(
          List.of(
              SWEEP,
              SEEDS,
              JobSettings.CONFIG,
              JobSettings.OUTPUT,
              JobSettings.OVERWRITE,
              Plugins.SETTING,
              EngineSettings.LOG),
          OF_A_RUN);

  /** One value of a swept setting. */
  record Choice(Setting<?> setting, String value) {
    @Override
    public String toString() {
      return setting.key() + " " + Texts.plain(value);
    }
  }

  private final Settings given;
  private final Map<Setting<?>, List<Choice>> swept = new LinkedHashMap<>();

  Grid(Settings given) {
    this.given = given;
    for (Choice choice : given.find(SWEEP).orElse(List.of())) {
      swept.computeIfAbsent(choice.setting, unused -> new ArrayList<>()).add(choice);
    }
    given.refuse("while it is swept", swept.keySet());
    // A mistake in what all runs share should be no run's own cause.
    given.entries(OF_A_RUN);
  }

  private static List<Choice> parse(Value sweep) {
    String[] parts = sweep.text().split("=", 2);
    if (parts.length < 2 || parts[0].equals(LearnerSettings.SEED.key())) {
      throw sweep.refusal(
          "expected a setting and its values, as in graph=ring,complete. For seeds, give --seeds.");
    }
    // This refuses an unknown key, and offers the nearest.
    Settings named = Settings.of(Map.of(parts[0], ""), OF_A_RUN);
    Setting<?> setting = OF_A_RUN.stream().filter(named::has).findFirst().orElseThrow();
    return new Value(setting, parts[1])
        .names().stream().map(value -> new Choice(setting, value)).toList();
  }

  List<String> keys() {
    return swept.keySet().stream().map(Setting::key).toList();
  }

  List<Long> seeds() {
    long first = given.get(LearnerSettings.SEED);
    return LongStream.range(0, given.get(SEEDS)).mapToObj(i -> first + i).toList();
  }

  /** Returns each combination. The last of the swept settings varies fastest. */
  List<List<Choice>> combinations() {
    List<List<Choice>> all = List.of(List.of());
    for (List<Choice> choices : swept.values()) {
      all =
          all.stream()
              .flatMap(
                  start ->
                      choices.stream()
                          .map(last -> Stream.concat(start.stream(), Stream.of(last)).toList()))
              .toList();
    }
    return all;
  }

  boolean isSimulated(List<Choice> combination) {
    return combination.stream()
        .filter(choice -> choice.setting.equals(ENGINE))
        .map(Choice::value)
        .findFirst()
        .orElse(given.text(ENGINE))
        .equals("simulator");
  }

  /**
   * Returns one run's settings. Where learners are compared, each gets only those that it takes.
   */
  Settings settings(List<Choice> combination, long seed) {
    Settings settings = given.only(OF_A_RUN).with(LearnerSettings.SEED, seed);
    for (Choice choice : combination) {
      settings = settings.with(choice.setting, choice.value);
    }
    return swept.containsKey(LearnerSettings.LEARNER)
        ? settings.without(Combinations.ignoredByLearner(settings))
        : settings;
  }
}
