package deco.cli;

import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.jobs.config.Location;
import java.nio.file.Path;

/** The settings of single commands. */
final class CommandSettings {
  static final Setting<Boolean> JSON = Setting.ofSwitch("json", "Print JSON.");
  static final Setting<Double> COMPARATOR_NORM =
      Setting.of(
          "comparator-norm",
          "NORM",
          SettingType.positive(1e100),
          "1",
          "The norm of the fixed model that the regret bound is against.");
  static final Setting<Long> SAMPLES =
      Setting.of(
          "samples",
          "N",
          SettingType.whole(0, Long.MAX_VALUE),
          "How many samples to write: 3000 for each agent, or all of the input file.");
  static final Setting<GenerateCommand.Example> EXAMPLE =
      Setting.of(
          "example",
          "sales",
          SettingType.choice(GenerateCommand.Example.class),
          "Write a made-up table of eight stores' daily sales, prices and promotions, to a .csv or"
              + " .jsonl file or to a topic. It has two years, unless samples is given.");

  static final Setting<Boolean> ROWS =
      Setting.ofSwitch(
          "rows",
          "Replay a table's rows as flat JSON objects with its column names, to be read with"
              + " --label.");
  static final Setting<Double> RATE =
      Setting.of(
          "rate",
          "R",
          SettingType.positive(1e9),
          "Samples a second. By default as fast as they go.");
  static final Setting<Integer> PARTITIONS =
      Setting.of(
          "partitions",
          "N",
          SettingType.integer(1, 10_000),
          "How many partitions a new topic gets. By default the broker decides, and"
              + " deco's broker gives 1.");
  static final Setting<Location> MODEL =
      Setting.of(
          "model",
          "SRC",
          Location::parse,
          "A model.json, or a job's output: its directory or kafka://host:port/topic. The newest"
              + " model there is used.");
  static final Setting<String> AGENT =
      Setting.of(
          "agent",
          "NAME",
          SettingType.TEXT,
          "Score every row with this agent's model, or with the mean model if the name is"
              + " 'network'. By default each row gets the model of the agent that it names.");

  static final Setting<AnswerPrinter.Format> FORMAT =
      Setting.of(
          "format",
          "FORMAT",
          SettingType.choice(AnswerPrinter.Format.class),
          "plain",
          "What predict prints: plain for bare numbers, or csv or jsonl to add each row's id,"
              + " agent, series, time, interval and class.");
  static final Setting<Integer> PORT =
      Setting.of(
          "port",
          "PORT",
          SettingType.integer(1, 65535),
          "9092",
          "The port that broker listens on.");
  static final Setting<Path> DIR =
      Setting.of(
          "dir",
          "DIR",
          SettingType.PATH,
          "Where the broker keeps its topics. By default a directory that is deleted at the end.");

  private CommandSettings() {}
}
