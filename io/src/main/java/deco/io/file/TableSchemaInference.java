package deco.io.file;

import deco.core.input.Limits;
import deco.core.network.LearnerSettings;
import deco.core.network.Schema;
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
final class TableSchemaInference {
  private static final Pattern TOTALS = Pattern.compile("(?i)((grand )?totals?|sum):?");

  private final TextFile file;
  private final Settings settings;
  private final boolean toPredict;
  private final List<String> listed;
  private final Header header;
  private final int label;
  private final int agent;
  private final List<ColumnStatistics> columns;
  private final DecimalMarks marks;
  private final Set<String> sites = new TreeSet<>();
  private final List<String> notes = new ArrayList<>();
  private long rows;
  private long totalsLine;

  TableSchemaInference(TextFile file, Settings settings, boolean toPredict) throws IOException {
    this.file = file;
    this.settings = settings;
    this.toPredict = toPredict;
    listed = Schema.featureNames(settings);
    String labelName = settings.text(FileSettings.LABEL);
    header =
        Header.find(file, Stream.concat(Stream.of(labelName), listed.stream().limit(100)).toList());
    label =
        toPredict
            ? header.column(labelName)
            : header.require(file, labelName, "Name the column to predict with --label.");
    String agentName =
        settings.has(FileSettings.AGENT_COLUMN) ? settings.text(FileSettings.AGENT_COLUMN) : null;
    agent =
        agentName == null
            ? -1
            : toPredict
                ? header.column(agentName)
                : header.require(file, agentName, "Correct --agent-column.");
    if (agent >= 0 && agent == label) {
      throw file.refusal(header.describe(label) + " cannot be both the label and the agent.");
    }
    columns = header.names().stream().map(name -> new ColumnStatistics()).toList();
    marks = new DecimalMarks(header);
  }

  InferredSchema run() throws IOException {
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
    FeatureSelection choice = new FeatureSelection(file, header, columns, settings, notes);
    List<Table.Feature> features =
        listed.isEmpty() ? choice.all(label, agent) : choice.listed(label, toPredict);
    Settings found =
        toPredict ? settings : settings.with(FileSettings.LABEL, header.names().get(label));
    if (toPredict) {
      choice.noteUnknownCategories(features);
    } else {
      Map<Table.Feature, List<String>> names = choice.names(features, rows);
      features = List.copyOf(names.keySet());
      found =
          found.with(
              LearnerSettings.FEATURES,
              Value.join(names.values().stream().flatMap(List::stream).distinct().toList()));
    }
    if (agent >= 0 && !settings.has(LearnerSettings.AGENTS) && !sites.isEmpty()) {
      found = found.with(LearnerSettings.AGENTS, Value.join(sites));
    }
    int[] numeric =
        IntStream.concat(
                toPredict ? IntStream.empty() : IntStream.of(label),
                features.stream().filter(Table.Feature::isNumeric).mapToInt(Table.Feature::column))
            .toArray();
    BitSet commas = marks.commas(numeric, file, settings);
    // A model remembers the mark, for rows to score that do not show it.
    found = commas.isEmpty() || toPredict ? found : found.with(FileSettings.DECIMAL, "comma");
    return new InferredSchema(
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
      // A row that starts with "Total" is a row of totals only if it is the last, so it is held
      // back until the next is read.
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
      // This row will be refused. It may be a repeated header, so its other cells must not affect
      // the columns' types.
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
