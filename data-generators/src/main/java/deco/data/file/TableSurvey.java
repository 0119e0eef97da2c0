package deco.data.file;

import deco.core.network.Schema;
import deco.core.settings.LearnerSetting;
import deco.core.settings.Limits;
import deco.core.settings.Settings;
import deco.core.settings.Value;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads through a table once, to find what each column holds and is for. */
final class TableSurvey {
  private static final Pattern TOTALS = Pattern.compile("(?i)((grand )?totals?|sum):?");

  private final TextFile file;
  private final Settings settings;
  private final boolean toPredict;
  private final List<String> listed;
  private final Header header;
  private final int label;
  private final int agent;
  private final List<Column> columns;
  private final DecimalMarks marks;
  private final Set<String> sites = new TreeSet<>();
  private final List<String> notes = new ArrayList<>();
  private long rows;
  private long totalsLine;

  TableSurvey(TextFile file, Settings settings, boolean toPredict) throws IOException {
    this.file = file;
    this.settings = settings;
    this.toPredict = toPredict;
    listed = Schema.featureNames(settings);
    String labelName = settings.get(FileSetting.LABEL).text();
    header =
        Header.find(file, Stream.concat(Stream.of(labelName), listed.stream().limit(100)).toList());
    label =
        toPredict
            ? header.column(labelName)
            : header.require(file, labelName, "Name the column to predict with --label.");
    String agentName =
        settings.has(FileSetting.AGENT_COLUMN)
            ? settings.get(FileSetting.AGENT_COLUMN).text()
            : null;
    agent =
        agentName == null
            ? -1
            : toPredict
                ? header.column(agentName)
                : header.require(file, agentName, "Correct --agent-column.");
    if (agent >= 0 && agent == label) {
      throw file.refusal(header.describe(label) + " cannot be both the label and the agent.");
    }
    columns = header.names().stream().map(name -> new Column()).toList();
    marks = new DecimalMarks(header);
  }

  Survey run() throws IOException {
    if (toPredict && listed.isEmpty()) {
      throw file.refusal(
          "it is a table, but the model has no names for its features. Give the rows as they were"
              + " learned: as LIBSVM or JSON Lines.");
    }
    refuseRepeatedNames();
    look();
    if (!toPredict
        && rows > 0
        && (columns.get(label).isEmpty() || !columns.get(label).isNumeric())) {
      throw file.refusal(
          "the label, "
              + header.describe(label)
              + ", holds "
              + (columns.get(label).isEmpty() ? "nothing" : "text")
              + ". It must hold numbers, true and false, or yes and no.");
    }
    FeatureChoice choice = new FeatureChoice(file, header, columns, settings, notes);
    List<Table.Feature> features =
        listed.isEmpty() ? choice.all(label, agent) : choice.listed(label, toPredict);
    Settings found =
        toPredict ? settings : settings.with(FileSetting.LABEL, header.names().get(label));
    if (toPredict) {
      choice.noteUnknownCategories(features);
    } else {
      Map<Table.Feature, List<String>> names = choice.names(features, rows);
      features = List.copyOf(names.keySet());
      found =
          found.with(
              LearnerSetting.FEATURES,
              Value.join(names.values().stream().flatMap(List::stream).distinct().toList()));
    }
    if (agent >= 0 && !settings.has(LearnerSetting.AGENTS) && !sites.isEmpty()) {
      found = found.with(LearnerSetting.AGENTS, Value.join(sites));
    }
    int[] numeric =
        IntStream.concat(
                toPredict ? IntStream.empty() : IntStream.of(label),
                features.stream().filter(Table.Feature::isNumeric).mapToInt(Table.Feature::column))
            .toArray();
    BitSet commas = marks.commas(numeric, file, settings);
    // A model remembers the mark, for rows to score that do not show it.
    found = commas.isEmpty() || toPredict ? found : found.with(FileSetting.DECIMAL, "comma");
    return new Survey(
        new Table(
            header,
            features,
            toPredict ? -1 : label,
            agent,
            header.column("id"),
            commas,
            totalsLine),
        found,
        rows,
        notes);
  }

  private void refuseRepeatedNames() {
    Map<String, Integer> seen = new HashMap<>();
    for (int column = 0; column < columns.size(); column++) {
      String name = header.names().get(column);
      Integer earlier = name.isEmpty() ? null : seen.put(name, column);
      if (earlier != null) {
        throw file.refusal(
            "on line "
                + header.line()
                + ", "
                + header.describe(column)
                + " has the name of column "
                + (earlier + 1)
                + ". Rename one of them.");
      }
    }
  }

  private void look() throws IOException {
    try (Lines lines = file.lines()) {
      TableRecords records = header.records(lines);
      // A row that is labelled as totals is held back, and is that only if no other follows.
      List<String> held = List.of();
      while (records.next(columns.size())) {
        rows++;
        if (totalsLine > 0) {
          look(held, totalsLine);
          totalsLine = 0;
        }
        if (records.misfit(columns.size()) != null) {
          continue;
        }
        if (TOTALS.matcher(records.cells().get(0)).matches() && !toPredict) {
          held = records.cells();
          totalsLine = records.line();
        } else {
          look(records.cells(), records.line());
        }
      }
    }
  }

  private void look(List<String> cells, long line) {
    if (!toPredict
        && !Cells.isMissing(cells.get(label))
        && Cells.mark(Cells.label(cells.get(label))) == null) {
      // The row will be refused, as a repeated header is, so its other cells must decide nothing.
      columns.get(label).count(cells.get(label), false);
      return;
    }
    for (int column = 0; column < columns.size(); column++) {
      String cell = column == label ? Cells.label(cells.get(column)) : cells.get(column);
      if (!Cells.isMissing(cell)) {
        columns.get(column).count(cell, marks.look(column, cell, line));
      }
    }
    if (agent >= 0 && !cells.get(agent).isEmpty() && sites.size() <= Limits.AGENTS) {
      sites.add(cells.get(agent));
    }
  }
}
