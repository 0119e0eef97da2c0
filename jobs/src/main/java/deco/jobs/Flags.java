package deco.jobs;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.yaml.YAMLFactory;
import deco.core.BadInputException;
import deco.core.settings.Setting;
import deco.core.settings.Settings;
import deco.core.settings.Value;
import deco.core.text.Encodings;
import deco.core.text.Texts;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads settings from flags, and from the YAML file that they name. */
public final class Flags {
  private Flags() {}

  /** Reads {@code --key value}, {@code --key=value}, and {@code --key} alone for true. */
  public static Map<String, String> parse(List<String> arguments) {
    Map<String, String> flags = new LinkedHashMap<>();
    ArrayDeque<String> left = new ArrayDeque<>(arguments);
    String previous = "";
    while (!left.isEmpty()) {
      String argument = left.remove();
      if (!argument.startsWith("--")) {
        // What follows a passed-through setting may be the rest of a secret.
        throw new BadInputException(
            previous.contains(".")
                ? "--"
                    + Texts.plain(previous)
                    + " has more than one value. Put its value in quotes."
                : "Unexpected "
                    + Texts.quote(argument)
                    + ". Each value follows its flag, as in --input data.csv.");
      }
      String[] parts = argument.substring(2).split("=", 2);
      previous = parts[0];
      boolean alone = left.isEmpty() || left.element().startsWith("--");
      flags.put(previous, parts.length == 2 ? parts[1] : alone ? "true" : left.remove());
    }
    return flags;
  }

  /**
   * Checks the flags against those that a command takes, and lays them over the YAML file. That may
   * hold any setting of a job, so that one file serves all commands.
   */
  public static Settings settings(Map<String, String> flags, List<Setting> taken) {
    String[] prefixes = JobSetting.PASSED_THROUGH.toArray(new String[0]);
    Settings given = Settings.of(flags, taken, prefixes);
    if (!given.has(JobSetting.CONFIG)) {
      return given;
    }
    Path file = given.get(JobSetting.CONFIG).path();
    Map<String, String> all = read(file);
    List<Setting> known =
        Stream.concat(taken.stream(), JobSetting.all().stream())
            .distinct()
            .filter(setting -> setting != JobSetting.CONFIG)
            .toList();
    try {
      Settings.of(all, known, prefixes);
    } catch (BadInputException e) {
      throw new BadInputException("In " + Texts.quote(file) + ": " + e.getMessage(), e);
    }
    known.stream()
        .filter(setting -> !taken.contains(setting))
        .map(Setting::key)
        .forEach(all::remove);
    all.putAll(flags);
    return Settings.of(all, taken, prefixes);
  }

  private static Map<String, String> read(Path file) {
    Map<String, String> found = new LinkedHashMap<>();
    try (JsonParser yaml = new YAMLFactory().createParser(Encodings.read(file))) {
      if (yaml.nextToken() != null) {
        if (!yaml.hasToken(JsonToken.START_OBJECT)) {
          throw refusal(file, yaml.currentTokenLocation(), "expected lines of 'key: value'");
        }
        readMapping(file, yaml, "", found);
      }
    } catch (IOException e) {
      // The parser's message quotes the line, which may hold a secret.
      throw refusal(
          file,
          e instanceof JsonProcessingException json ? json.getLocation() : null,
          "it is not valid YAML. Check the indentation and the quotes");
    }
    return found;
  }

  /** Joins nested keys with dots. Values stay as they are written, so that 007 is not 7. */
  private static void readMapping(
      Path file, JsonParser yaml, String prefix, Map<String, String> found) throws IOException {
    for (String name = yaml.nextFieldName(); name != null; name = yaml.nextFieldName()) {
      String key = prefix + name;
      JsonLocation place = yaml.currentTokenLocation();
      JsonToken token = yaml.nextToken();
      if (token == JsonToken.START_OBJECT) {
        readMapping(file, yaml, key + ".", found);
        continue;
      }
      if (token == JsonToken.VALUE_NULL || (yaml.getText().isEmpty() && !key.contains("."))) {
        throw refusal(file, place, Texts.quote(key) + " has no value");
      }
      List<String> items = new ArrayList<>();
      while (token == JsonToken.START_ARRAY && yaml.nextToken() != JsonToken.END_ARRAY) {
        if (!yaml.currentToken().isScalarValue()) {
          throw refusal(file, place, Texts.quote(key) + " must be a plain list");
        }
        items.add(yaml.getText());
      }
      String list =
          key.contains(".")
              ? String.join(key.startsWith("flink.") ? ";" : ",", items)
              : Value.join(items);
      if (found.put(key, token == JsonToken.START_ARRAY ? list : yaml.getText()) != null) {
        throw refusal(file, place, Texts.quote(key) + " is set twice");
      }
    }
  }

  private static BadInputException refusal(Path file, @Nullable JsonLocation place, String why) {
    return new BadInputException(
        "Cannot use "
            + Texts.quote(file)
            + (place == null ? "" : ", line " + place.getLineNr())
            + ": "
            + why
            + ".");
  }
}
