package deco.cli.experiment;

import deco.core.input.ReplayableInput;
import deco.core.input.Setting;
import deco.core.input.Settings;
import deco.core.plan.LearnerKind;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Network;
import deco.generators.SyntheticStream;
import deco.io.infer.DataFile;
import deco.io.infer.FileSettings;
import deco.jobs.config.JobSettings;
import java.util.List;
import java.util.function.Consumer;

/** One combination and seed of a grid, with all that the settings left open decided. */
record Run(Settings settings, ReplayableInput input) {
  static Run plan(Settings given, Consumer<String> notes) {
    DataFile file = null;
    if (given.has(JobSettings.INPUT)) {
      given.refuse("on a file", List.of(Grid.HORIZON));
      file = DataFile.inspect(given.get(JobSettings.INPUT).path(), given);
      file.notes().forEach(notes);
    } else {
      given.refuse(
          "on the synthetic stream",
          Setting.join(FileSettings.ALL, List.of(LearnerSettings.SHUFFLE)));
    }
    Settings settings = file == null ? SyntheticStream.withDimension(given) : file.settings();
    Network network = Network.of(settings);
    // Gamma is searched for once, though each run is played twice.
    return new Run(
        network.kind() == LearnerKind.CENTRALIZED
            ? settings
            : settings.with(LearnerSettings.GAMMA, network.gamma()),
        file == null ? synthetic(given, network) : file);
  }

  private static SyntheticStream synthetic(Settings given, Network network) {
    long rounds = given.find(Grid.HORIZON).orElse((long) SyntheticStream.PAPER_ROUNDS);
    long length = Math.multiplyExact(rounds, (long) network.size() * network.batch());
    return new SyntheticStream(network.size(), network.dimension(), length, network.seed());
  }

  Run evaluated() {
    return new Run(settings.with(LearnerSettings.EVALUATE, true), input);
  }
}
