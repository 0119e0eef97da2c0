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
    String[] given = sweep.text().split("=", 2);
    List<Point> points = new ArrayList<>();
    for (String usual : USUAL) {
      String[] parts = usual.split("=", 2);
      if (sweep.text().equals("all") || parts[0].equals(given[0])) {
        new Value(sweep.setting(), given.length == 2 ? given[1] : parts[1])
            .names()
            .forEach(value -> points.add(new Point(parts[0], value)));
      }
    }
    if (points.isEmpty()) {
      throw sweep.unknown();
    }
    return points;
  }

  static List<Bench.Case> of(Settings given, MemoryTrials memory) {
    given.refuse("on a sweep", List.of(Bench.CASES));
    List<Bench.Case> cases = new ArrayList<>();
    for (Point point : given.get(Bench.SWEEP)) {
      Settings settings = vary(given, point.key(), point.value());
      Network network = Network.of(SyntheticStream.withDimension(settings));
      int parallelism = settings.find(JobSettings.PARALLELISM).orElse(2);
      if (parallelism > GossipTopology.KEY_GROUPS) {
        throw settings.refusal(
            JobSettings.PARALLELISM, "expected at most " + GossipTopology.KEY_GROUPS + ".");
      }
      cases.add(
          new Bench.Case(
              point.key() + "=" + point.value(),
              "Flink from memory at parallelism "
                  + parallelism
                  + ", against the simulator on one thread",
              "samples/s",
              "",
              memory.flinkAgainstSimulator(network, parallelism)));
    }
    return cases;
  }

  private static Settings vary(Settings settings, String key, String value) {
    return key.equals("substeps")
        ? settings.with(LearnerSettings.SCHEDULE, "constant:" + value)
        : settings.with(
            Bench.OF_SWEEPS.stream()
                .filter(setting -> setting.key().equals(key))
                .findFirst()
                .orElseThrow(),
            value);
  }
}
