package deco.cli.bench;

import deco.core.network.Network;
import deco.core.settings.LearnerSetting;
import deco.core.settings.Settings;
import deco.core.settings.Value;
import deco.data.synthetic.SyntheticStream;
import deco.flink.loop.Topology;
import deco.jobs.JobSetting;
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

  static List<Comparison> of(Settings given, MemoryTrials memory) {
    given.refuse("on a sweep", BenchSetting.CASES);
    Value sweep = given.get(BenchSetting.SWEEP);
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
    List<Comparison> comparisons = new ArrayList<>();
    for (String one : sweep.text().contains("=") ? List.of(sweep.text()) : chosen) {
      String[] parts = one.split("=", 2);
      for (String value : new Value(BenchSetting.SWEEP, parts[1]).names()) {
        Settings settings = vary(given, parts[0], value);
        Network network = Network.of(SyntheticStream.withDimension(settings));
        int parallelism =
            settings.has(JobSetting.PARALLELISM)
                ? settings.get(JobSetting.PARALLELISM).count(Topology.KEY_GROUPS)
                : 2;
        comparisons.add(
            new Comparison(
                parts[0] + "=" + value,
                "Flink from memory at parallelism "
                    + parallelism
                    + ", against the simulator on one thread",
                "samples/s",
                "",
                () -> memory.flink(network, parallelism),
                () -> memory.simulator(network)));
      }
    }
    return comparisons;
  }

  private static Settings vary(Settings settings, String key, String value) {
    return key.equals("substeps")
        ? settings.with(LearnerSetting.SCHEDULE, "constant:" + value)
        : settings.with(
            BenchSetting.ofSweeps().stream()
                .filter(setting -> setting.key().equals(key))
                .findFirst()
                .orElseThrow(),
            value);
  }
}
