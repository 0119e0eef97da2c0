package deco.cli.bench;

import deco.core.input.Settings;
import deco.core.input.Value;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import deco.flink.loop.GossipTopology;
import deco.generators.SyntheticStream;
import deco.jobs.config.JobSettings;
import java.util.ArrayList;
import java.util.List;

/** Cases that vary one setting: Flink from memory, against the simulator with the same settings. */
final class Sweeps {
  private static final List<String> USUAL =
      List.of(
          "agents=10,100,1000,10000",
          "dimension=10,100,1000,10000",
          "batch=1,4,16,64",
          "compressor=identity,quantize:5,top-k:2,random-k:2,low-rank:1",
          "graph=path,ring,star,erdos-renyi:0.3,complete",
          "substeps=1,2,4,8",
          "parallelism=1,2,4");

  private Sweeps() {}

  /** One value of the setting that is varied. */
  record Point(String key, String value) {}

  static List<Point> parse(Value sweep) {
    List<String> chosen =
        USUAL.stream()
            .filter(
                usual ->
                    sweep.text().equals("all")
                        || usual.startsWith(sweep.text().split("=", 2)[0] + "="))
            .toList();
    if (chosen.isEmpty()) {
      throw sweep.unknown();
    }
    List<Point> points = new ArrayList<>();
    for (String one : sweep.text().contains("=") ? List.of(sweep.text()) : chosen) {
      String[] parts = one.split("=", 2);
      new Value(sweep.setting(), parts[1])
          .names()
          .forEach(value -> points.add(new Point(parts[0], value)));
    }
    return points;
  }

  static List<Comparison> of(Settings given, MemoryTrials memory) {
    given.refuse("on a sweep", List.of(BenchSettings.CASES));
    List<Comparison> comparisons = new ArrayList<>();
    for (Point point : given.get(BenchSettings.SWEEP)) {
      Settings settings = vary(given, point.key(), point.value());
      Network network = Network.of(SyntheticStream.withDimension(settings));
      int parallelism = settings.find(JobSettings.PARALLELISM).orElse(2);
      if (parallelism > GossipTopology.KEY_GROUPS) {
        throw settings.refusal(
            JobSettings.PARALLELISM, "expected at most " + GossipTopology.KEY_GROUPS + ".");
      }
      comparisons.add(
          new Comparison(
              point.key() + "=" + point.value(),
              "Flink from memory at parallelism "
                  + parallelism
                  + ", against the simulator on one thread",
              "samples/s",
              "",
              () -> memory.flink(network, parallelism),
              () -> memory.simulator(network)));
    }
    return comparisons;
  }

  private static Settings vary(Settings settings, String key, String value) {
    return key.equals("substeps")
        ? settings.with(LearnerSettings.SCHEDULE, "constant:" + value)
        : settings.with(
            BenchSettings.OF_SWEEPS.stream()
                .filter(setting -> setting.key().equals(key))
                .findFirst()
                .orElseThrow(),
            value);
  }
}
