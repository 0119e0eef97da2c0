package deco.jobs.config;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.yaml.YAMLFactory;
import deco.core.BadInputException;
import deco.core.input.Encodings;
import deco.core.input.Setting;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.input.Value;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads settings from flags, and from the YAML file that they name. */
public final class Flags {
  private Flags() {}

  /**
   * Reads a command line's flags, and lays them over the YAML file that they name.
   *
   * @param taken the settings that the command takes
   */
  public static Settings read(List<String> arguments, List<Setting<?>> taken) {
    return settings(parse(arguments, taken), taken);
  }

  /** Reads {@code --key value} and {@code --key=value}. A switch without a value is true. */
  private static Map<String, String> parse(List<String> arguments, List<Setting<?>> taken) {
    Map<String, Setting<?>> known = new HashMap<>();
    taken.forEach(setting -> known.put("--" + setting.key(), setting));
    Map<String, String> flags = new LinkedHashMap<>();
    ArrayDeque<String> left = new ArrayDeque<>(arguments);
    String previous = "";
    while (!left.isEmpty()) {
      String argument = left.remove();
      if (argument.equals("--")) {
        continue;
      }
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
      Setting<?> setting = known.get("--" + previous);
      boolean needsValue = parts.length == 1 && setting != null && !setting.isSwitch();
      // A value that a flag needs may start with dashes, unless it is itself a known flag.
      boolean alone =
          left.isEmpty()
              || (needsValue
                  ? known.containsKey(left.element().split("=", 2)[0])
                  : left.element().startsWith("--"));
      if (alone && needsValue) {
        throw new BadInputException(
            "--"
                + previous
                + " needs a value: "
                + argument
                + " "
                + requireNonNull(setting).label()
                + ".");
      }
      flags.put(previous, parts.length == 2 ? parts[1] : alone ? "true" : left.remove());
    }
    return flags;
  }

  /**
   * Checks the flags against those that a command takes, and lays them over the YAML file. The file
   * may hold any setting of a job, so that one file serves all commands.
   */
  public static Settings settings(Map<String, String> flags, List<Setting<?>> taken) {
    String[] prefixes = JobSettings.PASSED_THROUGH.toArray(new String[0]);
    Settings given = Settings.of(flags, taken, prefixes);
    if (!given.has(JobSettings.CONFIG)) {
      return given;
    }
    Path file = given.get(JobSettings.CONFIG);
    Map<String, String> all = readYaml(file);
    List<Setting<?>> known =
        Stream.concat(taken.stream(), JobSettings.ALL.stream())
            .distinct()
            .filter(setting -> !setting.equals(JobSettings.CONFIG))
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

  private static Map<String, String> readYaml(Path file) {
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
