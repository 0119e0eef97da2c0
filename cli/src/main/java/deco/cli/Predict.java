package deco.cli;

import com.fasterxml.jackson.core.io.NumberOutput;
import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.export.ModelFile;
import deco.core.model.LinearModel;
import deco.core.settings.LearnerSetting;
import deco.core.settings.Settings;
import deco.core.text.Texts;
import deco.data.file.DataFile;
import deco.data.file.FileSetting;
import deco.jobs.JobSetting;
import java.util.function.IntFunction;

/** The command {@code predict}. */
final class Predict {
  private Predict() {}

  static void run(Settings given, Terminal terminal) {
    ModelFile file = ModelFile.read(given.get(CliSetting.MODEL).path());
    Settings settings =
        file.settings(
            LearnerSetting.AGENTS,
            LearnerSetting.DIMENSION,
            LearnerSetting.FEATURES,
            LearnerSetting.LEARNER,
            LearnerSetting.LOSS,
            FileSetting.LABEL,
            FileSetting.AGENT_COLUMN,
            FileSetting.FIRST_INDEX,
            FileSetting.DECIMAL,
            FileSetting.ENCODING);
    for (FileSetting setting : FileSetting.values()) {
      settings = given.has(setting) ? settings.with(setting, given.get(setting).text()) : settings;
    }
    IntFunction<LinearModel> models = choice(given, file);
    DataFile rows = DataFile.surveyToPredict(given.get(JobSetting.INPUT).path(), settings);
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
  private static IntFunction<LinearModel> choice(Settings given, ModelFile file) {
    if (!given.has(CliSetting.AGENT)) {
      return agent -> agent < file.agents().size() ? file.agents().get(agent) : file.network();
    }
    String name = given.get(CliSetting.AGENT).text();
    LinearModel chosen =
        name.equals("network") && file.schema().roster().find(name) < 0
            ? file.network()
            : file.agent(name);
    return agent -> chosen;
  }
}
