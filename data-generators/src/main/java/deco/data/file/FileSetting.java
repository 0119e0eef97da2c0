package deco.data.file;

import deco.core.settings.Setting;
import org.jspecify.annotations.Nullable;

/** The settings that say how to read a file. */
public enum FileSetting implements Setting {
  LABEL("COLUMN", "label", "The column of a table to predict."),
  AGENT_COLUMN(
      "COLUMN",
      null,
      "The column of a table that names each row's agent. Without it, row i goes to agent i mod"
          + " N."),
  DECIMAL(
      "MARK",
      null,
      "point or comma: the decimal mark of a table. Needed only if its numbers do not show it."),
  FIRST_INDEX(
      "0|1", null, "The index of a LIBSVM file's first feature: 1 unless the file has an index 0."),
  ENCODING(
      "NAME",
      null,
      "The file's encoding, such as windows-1250. Needed only if it is not UTF-8, UTF-16 or"
          + " windows-1252.");

  @SuppressWarnings("ImmutableEnumChecker") // A record of strings.
  private final Declaration declaration;

  FileSetting(String label, @Nullable String fallback, String help) {
    declaration = new Declaration(label, fallback, help);
  }

  @Override
  public Declaration declaration() {
    return declaration;
  }
}
