package deco.core.plan;

import deco.core.input.SettingType;
import deco.core.input.Settings;
import deco.core.input.Value;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a record is read as a row.
 *
 * @param label the column to predict, or null if records have deco's own shape
 * @param agent the column that names the agent, or null
 * @param series the columns that, with the agent's, name the series
 * @param takesNewAgents whether a name that the graph lacks is a series of one of its agents
 * @param isOfRecords whether the settings were found from JSON or Avro rows, and not from a table
 * @param skipsMetadata whether unlisted fields that Debezium adds to a row are left out
 * @param isScoring whether rows are only scored, so that their labels are not read
 */
public record RowColumns(
    @Nullable String label,
    @Nullable String agent,
    List<String> series,
    boolean takesNewAgents,
    boolean decimalComma,
    RowSettings.OtherColumns others,
    boolean isOfRecords,
    boolean skipsMetadata,
    boolean isScoring)
    implements Serializable {
  static RowColumns of(Settings settings) {
    return new RowColumns(
        settings.has(RowSettings.LABEL) ? settings.get(RowSettings.LABEL) : null,
        settings.find(RowSettings.AGENT_COLUMN).orElse(null),
        settings.names(RowSettings.SERIES_COLUMN),
        settings.find(RowSettings.OTHER_AGENTS).equals(Optional.of(RowSettings.OtherAgents.LEARN)),
        settings.find(RowSettings.DECIMAL).equals(Optional.of(RowSettings.DecimalMark.COMMA)),
        settings.find(LearnerSettings.OTHER_COLUMNS).orElse(RowSettings.OtherColumns.IGNORE),
        settings.has(LearnerSettings.OTHER_COLUMNS),
        Recipe.of(settings).followsGuesses(),
        false);
  }

  /** Returns the settings that tell what the names of series mean. */
  List<Settings.Entry<?>> entries() {
    Map<String, String> texts = new HashMap<>();
    Optional.ofNullable(label).ifPresent(name -> texts.put(RowSettings.LABEL.key(), name));
    Optional.ofNullable(agent).ifPresent(name -> texts.put(RowSettings.AGENT_COLUMN.key(), name));
    if (!series.isEmpty()) {
      texts.put(RowSettings.SERIES_COLUMN.key(), Value.join(series));
    }
    if (takesNewAgents) {
      texts.put(RowSettings.OTHER_AGENTS.key(), SettingType.nameOf(RowSettings.OtherAgents.LEARN));
    }
    Settings given = Settings.of(texts, RowSettings.ALL);
    return given.entries(RowSettings.ALL.stream().filter(given::has).toList());
  }

  RowColumns toPredict() {
    return new RowColumns(
        label,
        agent,
        series,
        takesNewAgents,
        decimalComma,
        others,
        isOfRecords,
        skipsMetadata,
        true);
  }

  /** Returns whether a series' name starts with its agent's, as the rows spell that. */
  public boolean startsNamesWithAgent() {
    return agent != null || takesNewAgents;
  }

  /** Returns the columns that name a row's series, the agent's first. */
  public List<String> naming() {
    return Stream.concat(Stream.ofNullable(agent), series.stream()).toList();
  }
}
