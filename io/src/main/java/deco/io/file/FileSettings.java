package deco.io.file;

import deco.core.settings.Setting;
import deco.core.settings.SettingType;
import deco.core.settings.Value;
import java.nio.charset.Charset;
import java.util.List;

/** The settings that say how to read a file. */
public final class FileSettings {
  public static final Setting<String> LABEL =
      Setting.of("label", "COLUMN", SettingType.TEXT, "label", "The column of a table to predict.");
  public static final Setting<String> AGENT_COLUMN =
      Setting.of(
          "agent-column",
          "COLUMN",
          SettingType.TEXT,
          "The column of a table that names each row's agent. Without it, row i goes to agent i mod"
              + " N.");
  public static final Setting<DecimalMark> DECIMAL =
      Setting.of(
          "decimal",
          "MARK",
          SettingType.choice(DecimalMark.class),
          "point or comma: the decimal mark of a table. Needed only if its numbers do not show"
              + " it.");
  public static final Setting<Integer> FIRST_INDEX =
      Setting.of(
          "first-index",
          "0|1",
          SettingType.integer(0, 1),
          "The index of a LIBSVM file's first feature: 1 unless the file has an index 0.");
  public static final Setting<Charset> ENCODING =
      Setting.of(
          "encoding",
          "NAME",
          FileSettings::charset,
          "The file's encoding, such as windows-1250. Needed only if it is not UTF-8, UTF-16 or"
              + " windows-1252.");

  public static final List<Setting<?>> ALL =
      List.of(LABEL, AGENT_COLUMN, DECIMAL, FIRST_INDEX, ENCODING);

  /** What separates a number's whole part from its fraction. */
  public enum DecimalMark {
    POINT,
    COMMA
  }

  private FileSettings() {}

  private static Charset charset(Value value) {
    try {
      return Charset.forName(value.text());
    } catch (IllegalArgumentException e) {
      throw value.unknown();
    }
  }
}
