package deco.jobs.config;

import deco.core.input.OnResume;
import deco.core.input.Plugins;
import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.core.model.Horizon;
import deco.core.plan.HoldoutSpan;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RuntimeConfig;
import deco.io.infer.FileSettings;
import deco.io.record.RegistryAddress;
import deco.jobs.state.StateDirectory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.apache.flink.api.dag.Transformation;

/** The settings that say where a job reads, writes and runs. */
public final class JobSettings {
  public static final Setting<Path> CONFIG =
      Setting.of(
          "config",
          "FILE",
          SettingType.PATH,
          "A YAML file whose keys are settings. Flags win over it.",
          OnResume.IMMATERIAL);
  public static final Setting<Location> INPUT =
      Setting.of(
          "input",
          "SRC",
          Location::parse,
          "Where samples come from: a file or, for run, kafka://host:port/topic. For predict, - or"
              + " nothing is standard input.");
  public static final Setting<Location> OUTPUT =
      Setting.of(
          "output",
          "DST",
          Location::parse,
          "Where results go: a path or, for run and generate, kafka://host:port/topic.");
  public static final Setting<Boolean> OVERWRITE =
      Setting.ofSwitch(
          "overwrite",
          "Replace results that are already at the output path, once there are new ones.",
          OnResume.IMMATERIAL);
  public static final Setting<Integer> PARALLELISM =
      Setting.of(
          "parallelism",
          "P",
          SettingType.integer(1, Transformation.UPPER_BOUND_MAX_PARALLELISM),
          "How many subtasks share the agents. Flink's default on a cluster; the fastest choice"
              + " when embedded.",
          OnResume.IMMATERIAL);
  public static final Setting<Boolean> BOUNDED =
      Setting.ofSwitch("bounded", "End Kafka input at the offsets that it had at the start.");
  public static final Setting<StateDirectory> STATE =
      Setting.of(
          "state",
          "DIR",
          StateDirectory::parse,
          "A directory for checkpoints. Running the same command again resumes from it.",
          OnResume.IMMATERIAL);
  public static final Setting<Duration> CHECKPOINT_INTERVAL =
      Setting.of(
          "checkpoint-interval",
          "DURATION",
          SettingType.DURATION,
          "1s",
          "How often state is saved, and exactly-once output to Kafka becomes visible.",
          OnResume.IMMATERIAL);
  public static final Setting<Delivery> DELIVERY =
      Setting.of(
          "delivery",
          "GUARANTEE",
          SettingType.choice(Delivery.class),
          "exactly-once",
          "For output to Kafka: exactly-once, or at-least-once, which shows each prediction at"
              + " once.",
          OnResume.IMMATERIAL);

  public static final Setting<StateDirectory> START_FROM =
      Setting.of(
          "start-from",
          "DIR",
          StateDirectory::parse,
          "A new job begins with what the job with this state directory has learned. Agents and"
              + " features are matched by name.");

  public static final Setting<Predictions> PREDICTIONS =
      Setting.of(
          "predictions",
          "WHICH",
          SettingType.choice(Predictions.class),
          "all",
          "Which predictions to write: all or none. The models, metrics and totals are"
              + " always written.",
          OnResume.IMMATERIAL);

  public static final Setting<Horizon> AHEAD =
      Setting.of(
          "ahead",
          "N|DURATION",
          Horizon::parse,
          "Forecast each series for N steps, or for this long, after its last label. predict then"
              + " reads no input.",
          OnResume.MAY_CHANGE);

  public static final List<Setting<?>> OWN =
      List.of(
          CONFIG,
          INPUT,
          OUTPUT,
          OVERWRITE,
          PARALLELISM,
          BOUNDED,
          STATE,
          CHECKPOINT_INTERVAL,
          DELIVERY,
          START_FROM,
          FileSettings.HISTORY,
          PREDICTIONS,
          AHEAD);

  /** Every setting that a job takes. */
  public static final List<Setting<?>> ALL =
      Setting.join(
          OWN,
          LearnerSettings.ALL,
          RuntimeConfig.SETTINGS,
          FileSettings.ALL,
          List.of(Plugins.SETTING, HoldoutSpan.SETTING, RegistryAddress.SETTING),
          SiteSettings.OF_A_JOB);

  /**
   * Keys with these prefixes go to the Kafka clients, to Flink and to the schema registry's client.
   * They may hold secrets.
   */
  static final List<String> PASSED_THROUGH =
      List.of("kafka.", "flink.", RegistryAddress.PREFIX, SiteSettings.PREFIX);

  /** The guarantee for output to Kafka. */
  public enum Delivery {
    EXACTLY_ONCE,
    AT_LEAST_ONCE
  }

  /** Which predictions are written. */
  public enum Predictions {
    ALL,
    NONE
  }

  private JobSettings() {}
}
