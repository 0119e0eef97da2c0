package deco.io.infer;

import deco.core.input.Settings;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RowSettings;
import deco.core.plan.Schema;
import deco.io.file.Format;
import deco.io.file.Header;
import deco.io.file.JsonLines;
import deco.io.file.Libsvm;
import deco.io.file.Table;
import deco.io.file.TextFile;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Finds a model's features in a file that is only scored. The model's settings leave nothing to
 * choose, and the file needs no labels.
 */
final class ScoringPlanner {
  private final TextFile file;
  private final Draft draft;
  private final Schema schema;

  ScoringPlanner(TextFile file, Settings settings) {
    this.file = file;
    draft = new Draft(settings, file, SiteNeeds.NONE);
    schema = Schema.of(settings);
  }

  /** {@code kind} is what {@link FormatDetection} found. */
  Plan plan(String kind) throws IOException {
    return switch (kind) {
      case "libsvm" -> ofLibsvm();
      case "json" -> ofJsonLines();
      default -> ofTable();
    };
  }

  private Plan finish(Format format, long rows) {
    return new Plan(format, draft.settings(), rows, draft.notes, false, LabelHints.NONE);
  }

  private Plan ofLibsvm() throws IOException {
    LibsvmProfile profile = new Profiler(draft.given).ofLibsvm(file, false);
    int first = Planner.firstIndex(profile, draft);
    if (profile.largest - first >= schema.dimension()) {
      draft.notes.add(
          "The file has features up to index "
              + profile.largest
              + ". Those that the model does not know are passed over.");
    }
    return finish(new Libsvm(first, true), profile.rows);
  }

  private Plan ofJsonLines() throws IOException {
    AtomicLong rows = new AtomicLong();
    Records.of(file).values().forEach((value, line) -> rows.incrementAndGet());
    return finish(new JsonLines(), rows.get());
  }

  private Plan ofTable() throws IOException {
    Header header = new Profiler(draft.given).header(file);
    if (schema.features().isOpen()) {
      throw file.refusal(
          "it is a table, but the model has no names for its features. Give the rows as they were"
              + " learned: as LIBSVM or JSON Lines.");
    }
    int agent = draft.given.find(RowSettings.AGENT_COLUMN).map(header::column).orElse(-1);
    String time = schema.toPredict().fields().timeField();
    Table.Roles roles =
        new Table.Roles(
            -1,
            agent,
            draft.names(RowSettings.SERIES_COLUMN).stream().map(header::column).toList(),
            header.column("id"),
            time == null ? -1 : header.column(time),
            -1);
    TableProfile profile =
        new TableProfile(
            new TableRowSource(file, header, false),
            roles,
            Set.of(),
            Map.of(),
            false,
            SeriesSurvey.none(),
            ProfileLimits.NONE);

    List<Table.Feature> features =
        new FeatureSelection(
                profile,
                Map.of(),
                time != null && roles.time() < 0 ? withoutFeaturesOf(time) : draft)
            .listed(column -> true, "The model needs it.");

    int[] numeric =
        features.stream()
            .filter(Table.Feature::isNumeric)
            .mapToInt(Table.Feature::column)
            .toArray();
    BitSet commas = profile.marks.commas(numeric, draft.given.find(RowSettings.DECIMAL));
    return finish(new Table(header, features, roles, commas, 0), profile.rows);
  }

  /**
   * Returns the draft without the features of a time column that the table lacks. Its rows are then
   * counted.
   */
  private Draft withoutFeaturesOf(String time) {
    List<String> others =
        draft.names(LearnerSettings.FEATURES).stream()
            .filter(name -> !draft.textReading().timeColumnOf(name).equals(Optional.of(time)))
            .toList();
    return new Draft(draft.given.withNames(LearnerSettings.FEATURES, others), file, SiteNeeds.NONE);
  }
}
