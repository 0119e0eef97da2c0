package deco.cli;

import deco.cli.engine.EngineLog;
import deco.cli.engine.TempDirectory;
import deco.cli.serve.JobOutput;
import deco.cli.serve.LatestRecord;
import deco.cli.serve.ServeCommand;
import deco.cli.terminal.Terminal;
import deco.core.BadInputException;
import deco.core.Input;
import deco.core.Sample;
import deco.core.engine.Forecast;
import deco.core.input.ClassNames;
import deco.core.input.Setting;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.model.ModelFile;
import deco.core.model.ScoredRow;
import deco.core.model.Scorer;
import deco.core.paper.Loss;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Schema;
import deco.core.plan.SeriesNames;
import deco.io.file.FileCursor;
import deco.io.file.Lines;
import deco.io.infer.DataFile;
import deco.io.infer.FileSettings;
import deco.io.record.ScoringReader;
import deco.jobs.config.JobSettings;
import deco.jobs.config.Location;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** The command {@code predict}. */
final class PredictCommand {
  /** The model's settings that say how rows are read. */
  private static final List<Setting<?>> READING =
      Setting.join(FileSettings.ALL, LearnerSettings.READING);

  /** So many different notes are printed. Each row may have its own. */
  private static final int MOST_NOTES = 20;

  private final Scorer scorer;
  private final Scorer.Request request;
  private final boolean isStrict;
  private final AnswerPrinter printer;
  private final Terminal terminal;
  private final Set<String> noted = new HashSet<>();

  // Of the answers that have a mean: their series, and what their predictions and means add up to.
  private final Set<SeriesNames.Place> answered = new LinkedHashSet<>();
  private double predictions;
  private double means;

  private PredictCommand(ModelFile file, Settings given, Terminal terminal) {
    this.terminal = terminal;
    Scorer all = new Scorer(file);
    scorer =
        given
            .find(CommandSettings.AGENT)
            .map(
                name ->
                    name.equals("network") && file.schema().agentNames().find(name) < 0
                        ? all.ofNetwork()
                        : all.ofAgent(name))
            .orElse(all);
    request = scorer.newRequest();
    isStrict = given.get(ServeCommand.STRICT);
    printer = new AnswerPrinter(given.get(CommandSettings.FORMAT), file, terminal.out());
  }

  static void run(Settings given, Terminal terminal) throws IOException {
    if (given.has(JobSettings.AHEAD)) {
      given.refuse("with ahead, which reads no rows", List.of(JobSettings.INPUT));
    }
    ModelFile file = model(given).withQuantiles(given);
    Settings settings = file.settings(READING);
    for (Setting<?> setting : READING) {
      settings = given.has(setting) ? settings.with(setting, given.text(setting)) : settings;
    }
    PredictCommand command = new PredictCommand(file, given, terminal);
    if (file.samples() == 0) {
      terminal.warn("the model has learned from no samples.");
    }
    command.noteClass();
    if (given.has(JobSettings.AHEAD)) {
      command.forecast(given);
    } else if (given.has(JobSettings.INPUT) && !given.text(JobSettings.INPUT).equals("-")) {
      command.scoreFile(given.get(JobSettings.INPUT).path(), settings);
    } else {
      if (!given.has(JobSettings.INPUT)) {
        terminal.note("Reading rows from standard input. Give --input FILE to read a file.");
      }
      command.scoreStream(new BufferedInputStream(System.in), settings);
    }
    command.printer.start();
    command.noteAnswers();
  }

  private void noteClass() {
    Schema schema = scorer.file().schema();
    if (schema.loss().classifies() && schema.loss().outputs() == 1) {
      ClassNames classes = schema.fields().classes();
      terminal.note(
          "Each prediction is the probability of "
              + (classes == null ? "the label 1" : Texts.quote(classes.name(1)))
              + ".");
    }
  }

  private void forecast(Settings given) {
    scorer
        .forecastAhead(given.get(JobSettings.AHEAD))
        .forEach(series -> series.rows().forEach(this::print));
    Schema schema = scorer.file().schema();
    List<String> unknown =
        schema.features().learnedColumns().stream()
            .filter(column -> !column.equals(schema.fields().timeField()))
            .toList();
    if (!unknown.isEmpty()) {
      terminal.note(
          "Where the model knows no future values, the forecasts take "
              + Texts.quoteAll(unknown)
              + " as missing. If you know the values, give the rows with --input.");
    }
    if (!given.has(CommandSettings.FORMAT)) {
      terminal.note("Give --format csv to see each forecast's series and time.");
    }
  }

  private static ModelFile model(Settings given) throws IOException {
    Location place = given.get(CommandSettings.MODEL);
    if (!place.isTopic()) {
      return ModelFile.read(new JobOutput(place, given).modelFile());
    }
    EngineLog.open(given);
    String name = "the newest model of " + Texts.quote(given.text(CommandSettings.MODEL));
    try (LatestRecord<ModelFile> models = new JobOutput(place, given).models(name)) {
      return models
          .poll()
          .orElseThrow(
              () ->
                  given.refusal(
                      CommandSettings.MODEL, "no job has published a model for this output yet."));
    }
  }

  private void scoreFile(Path path, Settings settings) throws IOException {
    DataFile file = DataFile.inspectToPredict(path, settings);
    file.notes().forEach(terminal::note);
    try (FileCursor rows = file.openToPredict()) {
      for (Input input = rows.next(); input != null; input = rows.next()) {
        if (!(input instanceof Sample sample)) {
          throw new BadInputException("Cannot score " + Texts.plain(input.toString()) + ".");
        }
        print(() -> request.score(sample, rows.row()), rows::place);
      }
    }
  }

  /**
   * JSON records are answered as they come. Any other format needs a first pass, and so is read to
   * its end first.
   */
  private void scoreStream(BufferedInputStream in, Settings settings) throws IOException {
    in.mark(1);
    boolean isJson = in.read() == '{';
    in.reset();
    if (!isJson) {
      try (TempDirectory scratch = new TempDirectory()) {
        Path copy = scratch.path().resolve("standard input");
        Files.copy(in, copy);
        scoreFile(copy, settings);
      }
      return;
    }
    Lines lines = new Lines(in);
    ScoringReader reader = new ScoringReader(scorer);
    while (lines.nextFilled()) {
      print(
          () -> reader.score(lines.copy(), request),
          () -> "standard input, line " + lines.number());
      if (in.available() == 0) {
        terminal.out().flush();
      }
    }
  }

  private void print(Supplier<ScoredRow> scoring, Supplier<String> place) {
    ScoredRow row;
    try {
      row = isStrict ? scoring.get().withoutNotes() : scoring.get();
    } catch (BadInputException e) {
      throw new BadInputException(
          "Cannot score " + Texts.plain(place.get()) + ": " + Texts.reason(e) + ".", e);
    }
    for (String note : row.notes()) {
      if (noted.size() <= MOST_NOTES && noted.add(note)) {
        terminal.warn(
            noted.size() > MOST_NOTES
                ? "there are more notes. --format jsonl gives each row's."
                : Texts.plain(place.get()) + ": " + note);
      }
    }
    print(row);
  }

  private void print(ScoredRow row) {
    Forecast.Distribution distribution = row.forecast().distribution();
    if (distribution != null) {
      answered.add(new SeriesNames.Place(row.agent(), row.kept()));
      predictions += Math.abs(row.forecast().prediction());
      means += distribution.mean();
    }
    printer.print(row);
  }

  private void noteAnswers() {
    scorer.seriesNotes(answered.stream()).forEach(terminal::note);
    if (scorer.file().schema().loss() instanceof Loss.Absolute && 2 * predictions < means) {
      terminal.note(
          "Each prediction is a median, and these add up to far less than is expected, as they do"
              + " when most labels are zero. For totals, add up the column mean of --format csv.");
    }
  }
}
