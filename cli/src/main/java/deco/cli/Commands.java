package deco.cli;

import deco.cli.bench.Bench;
import deco.cli.bench.BenchSetting;
import deco.cli.engine.Broker;
import deco.cli.experiment.LibsvmExperiment;
import deco.cli.experiment.SyntheticExperiment;
import deco.core.settings.LearnerSetting;
import deco.core.settings.Setting;
import deco.data.file.FileSetting;
import deco.jobs.JobSetting;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The list of commands. */
final class Commands {
  private static final List<Setting> LEARNER = List.of(LearnerSetting.values());
  private static final List<Setting> READING = List.of(FileSetting.values());

  private Commands() {}

  static List<Command> all() {
    return Stream.of(learning(), kafka(), measuring()).flatMap(List::stream).toList();
  }

  private static List<Command> learning() {
    return List.of(
        new Command(
            "demo",
            "Stream the paper's synthetic workload through a broker and Flink, both in this"
                + " process.",
            "deco demo --output demo",
            List.of(
                JobSetting.OUTPUT, JobSetting.OVERWRITE, JobSetting.PARALLELISM, CliSetting.LOG),
            Demo::run),
        new Command(
            "run",
            "Learn with Flink, from a file or Kafka to a directory or Kafka.",
            "deco run --input kafka://localhost:9092/samples --dimension 20 \\%n    --output"
                + " kafka://localhost:9092/predictions --state state",
            join(
                JobSetting.all(),
                List.of(CliSetting.WEB_UI, CliSetting.PROMETHEUS, CliSetting.LOG)),
            Learn::withFlink),
        new Command(
            "simulate",
            "Learn from a file as run does, without Flink.",
            "deco simulate --input wine.csv --label quality --learner adaptive --output out",
            join(
                List.of(
                    JobSetting.CONFIG,
                    JobSetting.INPUT,
                    JobSetting.OUTPUT,
                    JobSetting.OVERWRITE,
                    JobSetting.PARALLELISM),
                LEARNER,
                READING),
            Learn::withoutFlink),
        new Command(
            "predict",
            "Score the rows of a file with a model, and print one number a line.",
            "deco predict --model out/model.json --input new-wine.csv",
            List.of(
                CliSetting.MODEL,
                JobSetting.INPUT,
                CliSetting.AGENT,
                FileSetting.DECIMAL,
                FileSetting.FIRST_INDEX,
                FileSetting.ENCODING),
            Predict::run),
        new Command(
            "plan",
            "Show what settings imply: the graph's gap, gamma, bits and the regret bound.",
            "deco plan --graph torus:4x5 --compressor top-k:2 --dimension 20",
            join(
                List.of(
                    CliSetting.JSON,
                    CliSetting.HORIZON,
                    CliSetting.COMPARATOR_NORM,
                    JobSetting.CONFIG,
                    JobSetting.INPUT),
                LEARNER,
                READING),
            Plan::run));
  }

  private static List<Command> kafka() {
    return List.of(
        new Command(
            "generate",
            "Write the synthetic stream, or replay a file, to Kafka or to a file.",
            "deco generate --output kafka://localhost:9092/samples --rate 1000",
            join(
                List.of(
                    JobSetting.CONFIG,
                    JobSetting.OUTPUT,
                    JobSetting.OVERWRITE,
                    JobSetting.INPUT,
                    CliSetting.SAMPLES,
                    CliSetting.RATE,
                    CliSetting.PARTITIONS,
                    LearnerSetting.AGENTS,
                    LearnerSetting.DIMENSION,
                    LearnerSetting.FEATURES,
                    LearnerSetting.LOSS,
                    LearnerSetting.SEED,
                    CliSetting.LOG),
                READING),
            Generate::run),
        new Command(
            "broker",
            "Run a single Kafka broker on loopback, until Ctrl-C.",
            "deco broker --port 9092 --dir kafka-data",
            List.of(CliSetting.PORT, CliSetting.DIR, CliSetting.PARTITIONS, CliSetting.LOG),
            Broker::serve));
  }

  private static List<Command> measuring() {
    return List.of(
        new Command(
            "bench",
            "Measure throughput and latency, each against a baseline.",
            "deco bench --output bench --sweep agents=10,100,1000",
            join(
                List.of(JobSetting.OUTPUT, JobSetting.OVERWRITE),
                List.of(BenchSetting.values()),
                BenchSetting.ofSweeps(),
                List.of(CliSetting.LOG)),
            Bench::run),
        new Command(
            "experiment libsvm",
            "Compare DOGD at many learning rates with DECO-EF, on four data sets.",
            "deco experiment libsvm --data datasets --output libsvm",
            List.of(CliSetting.DATA, JobSetting.OUTPUT, JobSetting.OVERWRITE),
            LibsvmExperiment::run),
        new Command(
            "experiment synthetic",
            "Measure what quantization and the graph do to loss and disagreement.",
            "deco experiment synthetic --output synthetic",
            List.of(CliSetting.SEEDS, JobSetting.OUTPUT, JobSetting.OVERWRITE),
            SyntheticExperiment::run));
  }

  @SafeVarargs
  private static List<Setting> join(List<Setting>... groups) {
    List<Setting> all = new ArrayList<>();
    for (List<Setting> group : groups) {
      all.addAll(group);
    }
    return all;
  }
}
