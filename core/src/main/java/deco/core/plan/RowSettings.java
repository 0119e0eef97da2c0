package deco.core.plan;

import deco.core.input.Setting;
import deco.core.input.SettingType;
import java.util.List;

/** The settings that say what the columns of a table, or the fields of a record, are for. */
public final class RowSettings {
  public static final Setting<String> LABEL =
      Setting.of(
          "label",
          "COLUMN",
          SettingType.TEXT,
          "label",
          "The column to predict. With it, a JSON or Avro record is a row, whose fields are the"
              + " columns.");
  public static final Setting<String> AGENT_COLUMN =
      Setting.of(
          "agent-column",
          "COLUMN",
          SettingType.TEXT,
          "The column that names each row's agent. Without it, the agents take rows in turn, and"
              + " auto has one agent unless agents is given.");
  public static final Setting<List<String>> SERIES_COLUMN =
      Setting.of(
          "series-column",
          "NAMES",
          SettingType.of(
              value -> value.text().equals("none") ? List.<String>of() : value.names(),
              (names, text) -> names.isEmpty() ? text : names),
          "The columns that tell an agent's series apart, or none. By default auto"
              + " chooses them if an agent has several rows for each time.");
  public static final Setting<OtherAgents> OTHER_AGENTS =
      Setting.of(
          "other-agents",
          "RULE",
          SettingType.choice(OtherAgents.class),
          "What to do with a row whose agent is not in agents: learn or refuse. By"
              + " default auto learns it as a new series, unless you list the agents.");
  public static final Setting<DecimalMark> DECIMAL =
      Setting.of(
          "decimal",
          "MARK",
          SettingType.choice(DecimalMark.class),
          "point or comma: the decimal mark of numbers in a table or in quotes. Needed only if they"
              + " do not show it.");

  public static final List<Setting<?>> ALL =
      List.of(LABEL, AGENT_COLUMN, SERIES_COLUMN, OTHER_AGENTS, DECIMAL);

  /** What becomes of an agent's name that the graph lacks. */
  public enum OtherAgents {
    LEARN,
    REFUSE
  }

  /** What separates a number's whole part from its fraction. */
  public enum DecimalMark {
    POINT,
    COMMA
  }

  /** What becomes of a record's field that no setting names. */
  public enum OtherColumns {
    LEARN,
    WARN,
    IGNORE
  }

  private RowSettings() {}
}
