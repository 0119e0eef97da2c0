package deco.cli;

import com.fasterxml.jackson.core.io.NumberOutput;
import deco.cli.terminal.Terminal;
import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.export.ModelFile;
import deco.core.input.Texts;
import deco.core.model.AgentModel;
import deco.core.network.LearnerSettings;
import deco.core.settings.Setting;
import deco.core.settings.Settings;
import deco.io.file.DataFile;
import deco.io.file.FileSettings;
import deco.jobs.config.JobSettings;
import java.util.List;
import java.util.function.IntFunction;

/** The command {@code predict}. */
final class PredictCommand {
  private PredictCommand() {}

  static void run(Settings given, Terminal terminal) {
    ModelFile file = ModelFile.read(given.get(CommandSettings.MODEL));
    Settings settings =
        file.settings(
            List.of(
                LearnerSettings.AGENTS,
                LearnerSettings.DIMENSION,
                LearnerSettings.FEATURES,
                LearnerSettings.LEARNER,
                LearnerSettings.LOSS,
                LearnerSettings.CLASSES,
                LearnerSettings.IGNORE,
                LearnerSettings.TIME_COLUMN,
                LearnerSettings.TIME_FORMAT,
                LearnerSettings.TIME_ZONE,
                LearnerSettings.WEIGHT_COLUMN,
                FileSettings.LABEL,
                FileSettings.AGENT_COLUMN,
                FileSettings.FIRST_INDEX,
                FileSettings.DECIMAL,
                FileSettings.ENCODING));
    for (Setting<?> setting :
        Setting.join(FileSettings.ALL, List.of(LearnerSettings.TIME_FORMAT))) {
      settings = given.has(setting) ? settings.with(setting, given.text(setting)) : settings;
    }
    IntFunction<AgentModel> models = choice(given, file);
    DataFile rows = DataFile.inspectToPredict(given.get(JobSettings.INPUT).path(), settings);
    rows.notes().forEach(terminal::note);
    if (file.samples() == 0) {
      terminal.note("Warning: the model has learned from no samples.");
    }
    rows.forEach(
        input -> {
          if (!(input instanceof Sample sample)) {
            throw new BadInputException("Cannot score " + Texts.plain(input.toString()) + ".");
          }
          terminal
              .out()
              .println(
                  NumberOutput.toString(
                      file.schema().loss().prediction(models.apply(sample.agent()).score(sample)),
                      true));
        });
  }

  /**
   * Returns the model for the rows of each agent. A row without a known agent has the next number.
   */
  private static IntFunction<AgentModel> choice(Settings given, ModelFile file) {
    if (!given.has(CommandSettings.AGENT)) {
      return agent -> agent < file.agents().size() ? file.agents().get(agent) : file.general();
    }
    String name = given.text(CommandSettings.AGENT);
    AgentModel chosen =
        name.equals("network") && file.schema().agentNames().find(name) < 0
            ? file.network()
            : file.agent(name);
    return agent -> chosen;
  }
}
