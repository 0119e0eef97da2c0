package deco.io.file;

import java.io.IOException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells a file's format by its name or, if that does not say, by its first lines. */
public final class FormatDetection {
  private static final Pattern LIBSVM_LINE =
      Pattern.compile(
          "(?i)\\s*(?:(?:[-+]?[\\d.]+(?:e[-+]?\\d+)?|true|false)\\s+)?(?:qid:\\w+\\s+)?(?:\\d+:[-+.\\w]+\\s*)++(?:#.*)?");
  private static final Pattern EXTENSION = Pattern.compile(".*?\\.(\\w+?)(\\.gz|\\.bz2)?");

  private static final int LINES_TO_SNIFF = 50;
  private static final int START = 200;

  private FormatDetection() {}

  /** Returns libsvm, json or table. */
  public static String kind(TextFile file) throws IOException {
    String named = byName(file);
    return named == null ? sniff(file) : named;
  }

  /** Returns null if the name does not say. */
  static @Nullable String byName(TextFile file) {
    Matcher name = EXTENSION.matcher(file.name().toLowerCase(Locale.ROOT));
    return switch (name.matches() ? name.group(1) : "") {
      case "libsvm", "svm", "svmlight" -> "libsvm";
      case "jsonl", "ndjson", "json" -> "json";
      case "csv", "tsv", "tab", "parquet" -> "table";
      default -> null;
    };
  }

  private static String sniff(TextFile file) throws IOException {
    try (Lines lines = file.lines()) {
      while (lines.nextFilled() && lines.number() <= LINES_TO_SNIFF) {
        String text = lines.text();
        if (text.stripLeading().startsWith("{")) {
          return "json";
        }
        if (LIBSVM_LINE
            .matcher(
                text.length() > START ? text.substring(0, START).replaceFirst("\\S*$", "") : text)
            .matches()) {
          return "libsvm";
        }
      }
      return lines.number() == 0 ? "libsvm" : "table";
    }
  }
}
