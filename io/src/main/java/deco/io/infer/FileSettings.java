package deco.io.infer;

import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.core.input.Value;
import deco.core.plan.RowSettings;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;

/** The settings that say how to read a file. */
public final class FileSettings {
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

  public static final Setting<Path> HISTORY =
      Setting.of(
          "history",
          "FILE",
          SettingType.PATH,
          "A file of earlier rows, to learn before the input topic. A series and time that is in"
              + " both counts once.");

  public static final List<Setting<?>> ALL =
      Setting.join(RowSettings.ALL, List.of(FIRST_INDEX, ENCODING));

  private FileSettings() {}

  private static Charset charset(Value value) {
    try {
      return Charset.forName(value.text());
    } catch (IllegalArgumentException e) {
      throw value.unknown();
    }
  }
}
