package deco.core.plan;

import deco.core.input.AgentNames;
import deco.core.input.ClassNames;
import deco.core.input.Limits;
import deco.core.input.OnResume;
import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.core.input.TimeFormat;
import deco.core.input.Value;
import deco.core.paper.Betting;
import deco.core.paper.Compressor;
import deco.core.paper.GraphSpec;
import deco.core.paper.Loss;
import deco.core.paper.Schedule;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;

/** The settings that decide what is learned. */
public final class LearnerSettings {
  public static final Setting<AgentNames> AGENTS =
      Setting.of(
          "agents",
          "N|NAMES",
          AgentNames.TYPE,
          "20",
          "How many agents there are, or their names with commas between.",
          OnResume.KEEPS_CHOICE);
  public static final Setting<Integer> DIMENSION =
      Setting.of(
          "dimension",
          "D",
          SettingType.integer(1, Limits.SPARSE_DIMENSION),
          "How many features a row has, or how many positions names are hashed into. Found from a"
              + " file, and by auto from a topic.",
          OnResume.KEEPS_CHOICE);
  public static final Setting<List<String>> FEATURES =
      Setting.of(
          "features",
          "NAMES",
          SettingType.NAMES,
          "The names of the features, with commas between. In a table, the columns to learn from.",
          OnResume.KEEPS_CHOICE);
  public static final Setting<GraphSpec> GRAPH =
      Setting.of(
          "graph",
          "GRAPH",
          GraphSpec::parse,
          "ring",
          "Who talks to whom: ring, complete, torus:RxC, circulant:D1,D2, star, path,"
              + " erdos-renyi:P, edges:FILE or matrix:FILE. With none, each agent learns alone.",
          OnResume.KEEPS_CHOICE);
  public static final Setting<LearnerKind> LEARNER =
      Setting.of(
          "learner",
          "NAME",
          SettingType.choice(LearnerKind.class),
          "deco-ef",
          "auto (for real data, with nothing to tune), deco-ef (the paper's), adaptive (auto's"
              + " shared model alone), or the baselines dogd and centralized.");
  public static final Setting<Betting> POTENTIAL =
      Setting.of(
          "potential",
          "NAME",
          Betting::parse,
          "se",
          "The betting potential of deco-ef: se (shifted exponential) or kt"
              + " (Krichevsky-Trofimov).");
  public static final Setting<Double> ENDOWMENT =
      Setting.of(
          "endowment",
          "WEALTH",
          SettingType.positive(1e12),
          "1",
          "The wealth that betting starts with.");
  public static final Setting<Double> LEARNING_RATE =
      Setting.of("learning-rate", "RATE", SettingType.positive(1e12), "The learning rate of dogd.");
  public static final Setting<Compressor> COMPRESSOR =
      Setting.of(
          "compressor",
          "NAME",
          Compressor::parse,
          "quantize:5",
          "How messages are compressed: quantize:B, identity, sign, top-k:K, random-k:K or"
              + " low-rank:R.");
  public static final Setting<GammaChoice> GAMMA =
      Setting.of(
          "gamma",
          "STEP",
          GammaChoice.TYPE,
          "auto",
          "The gossip step size: auto, theory, or a number in (0, 1].",
          OnResume.MAY_CHANGE);
  public static final Setting<Optional<Schedule>> SCHEDULE =
      Setting.of(
          "schedule",
          "NAME",
          Schedule::parse,
          "constant:1",
          "Gossip substeps in round t: constant:Q, linear:C for ceil(C t), or theory.");
  public static final Setting<Loss> LOSS =
      Setting.of(
          "loss",
          "NAME",
          Loss::parse,
          "absolute",
          "absolute, quantile:TAU, huber:DELTA, logistic, hinge, softmax or linear.",
          OnResume.KEEPS_CHOICE);
  public static final Setting<Integer> BATCH =
      Setting.of(
          "batch",
          "B",
          SettingType.integer(1, Limits.BATCH),
          "1",
          "The most samples that an agent takes in a round.",
          OnResume.MAY_CHANGE);
  public static final Setting<RoundMode> ROUNDS =
      Setting.of(
          "rounds",
          "WHEN",
          RoundMode::parse,
          "count",
          "count: a round waits for every agent's batch. arrival: a round starts as soon as any"
              + " agent has a sample, so results depend on timing. time:DURATION: a round takes"
              + " each agent's samples of one window of event time.",
          OnResume.KEEPS_CHOICE);
  public static final Setting<Long> SEED =
      Setting.of(
          "seed",
          "SEED",
          SettingType.whole(Long.MIN_VALUE, Long.MAX_VALUE),
          "0",
          "Seeds every random choice.");
  public static final Setting<Boolean> EVALUATE =
      Setting.ofSwitch(
          "evaluate", "Also measure network loss and disagreement, and for a file the regret.");

  // These have no fixed default, so a job that does not give them has the name and the saved
  // settings that it had in release 1.0.0.
  public static final Setting<Recipe> RECIPE =
      Setting.of(
          "recipe",
          "N",
          Recipe.TYPE,
          "Which generation of auto learns. A new job takes the newest, a resumed job keeps its"
              + " own, and a new site takes that of its peers.");
  public static final Setting<Boolean> TRACK =
      Setting.of(
          "track",
          "",
          SettingType.SWITCH,
          "Correct the shared model from each series' own recent labels. On for auto.",
          OnResume.KEEPS_CHOICE);
  public static final Setting<ClassNames> CLASSES =
      Setting.of(
          "classes",
          "N|NAMES",
          ClassNames.TYPE,
          "The names of the classes, or their number if they are numbered from 0. Of two,"
              + " the last is positive. auto finds them in the labels.",
          OnResume.KEEPS_CHOICE);
  public static final Setting<Hashing.Gossip> GOSSIP =
      Setting.of(
          "gossip",
          "KIND",
          SettingType.choice(Hashing.Gossip.class),
          "dense sends every coordinate in every round, and sparse only those that have moved"
              + " enough. auto chooses by the rows.",
          OnResume.KEEPS_CHOICE);
  public static final Setting<List<String>> CATEGORIES =
      Setting.of(
          "categories",
          "NAMES",
          SettingType.NAMES,
          "Columns, or named features, whose values are hashed as categories, even if they are"
              + " numbers.",
          OnResume.KEEPS_CHOICE);
  public static final Setting<List<String>> TEXT =
      Setting.of(
          "text",
          "NAMES",
          SettingType.NAMES,
          "Columns, or named features, of running text, which count by their words.",
          OnResume.KEEPS_CHOICE);
  public static final Setting<List<String>> CROSS =
      Setting.of(
          "cross", "A*B,...", SettingType.NAMES, "Products of columns, as further features.");
  public static final Setting<List<String>> IGNORE =
      Setting.of(
          "ignore",
          "NAMES",
          SettingType.NAMES,
          "Columns, or named features, that are not learned from.",
          OnResume.KEEPS_CHOICE);
  public static final Setting<RowSettings.OtherColumns> OTHER_COLUMNS =
      Setting.of(
          "other-columns",
          "ACTION",
          SettingType.choice(RowSettings.OtherColumns.class),
          "What to do with a record's field that no setting names: learn, warn or ignore."
              + " By default auto learns a field that is new to a topic, and other learners"
              + " warn.",
          OnResume.KEEPS_CHOICE);
  public static final Setting<Boolean> SHUFFLE =
      Setting.of(
          "shuffle",
          "",
          SettingType.SWITCH,
          "Learn a file's rows in a random order, which follows from the seed.");
  public static final Setting<String> WEIGHT_COLUMN =
      Setting.of(
          "weight-column",
          "COLUMN",
          SettingType.TEXT,
          "The column, or the field of a JSON record, that has a row's importance.",
          OnResume.MAY_CHANGE);
  public static final Setting<String> TIME_COLUMN =
      Setting.of(
          "time-column",
          "COLUMN",
          SettingType.TEXT,
          "The column, or the field of a JSON record, that has a row's time. If a time is"
              + " needed, the default is the field time.",
          OnResume.MAY_CHANGE,
          OnResume.KEEPS_CHOICE);
  public static final Setting<TimeFormat> TIME_FORMAT =
      Setting.of(
          "time-format",
          "FORMAT",
          TimeFormat::parse,
          "For times that are not plain: day-first, month-first, epoch-seconds, epoch-millis,"
              + " epoch-micros, epoch-nanos, epoch-days, excel, or a pattern such as yyMMddHH or"
              + " yyyyMM.",
          OnResume.MAY_CHANGE,
          OnResume.KEEPS_CHOICE);
  public static final Setting<ZoneId> TIME_ZONE =
      Setting.of(
          "time-zone",
          "ZONE",
          LearnerSettings::zone,
          "The zone of times that name none, and of hours and weekdays, such as Europe/Berlin. By"
              + " default UTC.");
  public static final Setting<Duration> LATENESS =
      Setting.of(
          "lateness",
          "DURATION",
          Value::durationOrZero,
          "How far times may be out of order within a partition or file. By default not at all.",
          OnResume.MAY_CHANGE);
  public static final Setting<Duration> IDLE_TIMEOUT =
      Setting.of(
          "idle-timeout",
          "DURATION",
          SettingType.DURATION,
          "How long a silent partition may hold event time back. By default 1min.",
          OnResume.IMMATERIAL);
  public static final Setting<Duration> LABEL_WAIT =
      Setting.of(
          "label-wait",
          "DURATION",
          SettingType.DURATION,
          "How long, in event time, a record with an id and no label is kept for its label to"
              + " come.",
          OnResume.MAY_CHANGE);
  public static final Setting<String> DEFAULT_LABEL =
      Setting.of(
          "default-label",
          "VALUE",
          SettingType.TEXT,
          "The label of a record whose wait ran out. Without it, the record is dropped and"
              + " counted.",
          OnResume.MAY_CHANGE);
  public static final Setting<LabelDelay> LABEL_DELAY =
      Setting.of(
          "label-delay",
          "N|DURATION",
          LabelDelay.TYPE,
          "Backtest late labels: use each label only after N more of its agent's rows, or"
              + " after this much event time.");

  public static final List<Setting<?>> ALL =
      List.of(
          AGENTS,
          DIMENSION,
          FEATURES,
          GRAPH,
          LEARNER,
          POTENTIAL,
          ENDOWMENT,
          LEARNING_RATE,
          COMPRESSOR,
          GAMMA,
          SCHEDULE,
          LOSS,
          BATCH,
          ROUNDS,
          SEED,
          EVALUATE,
          RECIPE,
          TRACK,
          ExpertChoice.SETTING,
          CLASSES,
          GOSSIP,
          CATEGORIES,
          TEXT,
          CROSS,
          IGNORE,
          OTHER_COLUMNS,
          SHUFFLE,
          WEIGHT_COLUMN,
          TIME_COLUMN,
          TIME_FORMAT,
          TIME_ZONE,
          LATENESS,
          IDLE_TIMEOUT,
          LABEL_WAIT,
          DEFAULT_LABEL,
          LABEL_DELAY,
          ForecastSettings.INTERVAL,
          ForecastSettings.QUANTILES,
          ForecastSettings.RANGE,
          ForecastSettings.EXCLUDE,
          ForecastSettings.AGGREGATE,
          ForecastSettings.HOLIDAYS,
          SeriesConfig.LIMIT,
          SeriesConfig.EXPIRY,
          FeatureLimit.SETTING);

  /** Those that say how rows are read. */
  public static final List<Setting<?>> READING =
      List.of(
          AGENTS,
          DIMENSION,
          FEATURES,
          LEARNER,
          RECIPE,
          LOSS,
          CLASSES,
          GOSSIP,
          CATEGORIES,
          TEXT,
          CROSS,
          IGNORE,
          OTHER_COLUMNS,
          WEIGHT_COLUMN,
          TIME_COLUMN,
          TIME_FORMAT,
          TIME_ZONE);

  private LearnerSettings() {}

  private static ZoneId zone(Value value) {
    try {
      return ZoneId.of(value.text());
    } catch (DateTimeException e) {
      throw value.unknown();
    }
  }
}
