package deco.jobs.config;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.yaml.YAMLFactory;
import deco.core.BadInputException;
import deco.core.input.Encodings;
import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.core.input.Settings;
import deco.core.input.Texts;
import deco.core.input.Value;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.MissingParameterException;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/** Reads settings from flags, and from the YAML file that they name. */
public final class Flags {
  /** Goes before a value that follows an equals sign, which picocli could else take for a flag. */
  private static final String ATTACHED = "\0=";

  private Flags() {}

  /**
   * Reads a command line's flags, and lays them over the YAML file that they name.
   *
   * @param taken the settings that the command takes
   * @param notes is told of each flag whose last value replaces another
   */
  public static Settings read(
      List<String> arguments, List<Setting<?>> taken, Consumer<String> notes) {
    return settings(parse(arguments, taken, notes), taken);
  }

  /** Reads flags that a program wrote, and so need no warnings. */
  public static Settings read(List<String> arguments, List<Setting<?>> taken) {
    return read(arguments, taken, note -> {});
  }

  private static boolean isRepeated(String key, List<Setting<?>> taken) {
    return taken.stream()
        .anyMatch(one -> one.key().equals(key) && one.type() instanceof SettingType.Repeated);
  }

  /** Describes a setting's flag to picocli. A switch without a value is true. */
  public static OptionSpec option(Setting<?> setting) {
    OptionSpec.Builder option = option("--" + setting.key(), !setting.isSwitch());
    if (setting.isSwitch()) {
      return option.paramLabel("false").description(setting.help()).build();
    }
    String fallback = setting.fallback() == null ? "" : " Default: " + setting.fallback() + ".";
    return option.paramLabel(setting.label()).description(setting.help() + fallback).build();
  }

  private static OptionSpec.Builder option(String flag, boolean needsValue) {
    return OptionSpec.builder(flag)
        .type(String.class)
        .arity(needsValue ? "1" : "0..1")
        .fallbackValue("true");
  }

  private static Map<String, String> parse(
      List<String> arguments, List<Setting<?>> taken, Consumer<String> notes) {
    CommandSpec command = CommandSpec.create().interpolateVariables(false);
    taken.forEach(setting -> command.addOption(option(setting)));
    // Keys that are passed through cannot be listed beforehand. Settings refuses any other.
    List<String> words = new ArrayList<>();
    boolean isValue = false;
    for (String argument : arguments) {
      String flag = argument.split("=", 2)[0];
      if (!isValue && flag.matches("--.+") && !command.optionsMap().containsKey(flag)) {
        command.addOption(option(flag, false).build());
      }
      // A launcher may put -- between its own flags and these.
      if (!isValue && flag.matches("--.+")) {
        words.add(argument.replaceFirst("=", "=" + ATTACHED));
      } else if (isValue || !argument.equals("--")) {
        words.add(argument);
      }
      OptionSpec option = command.optionsMap().get(argument);
      isValue = option != null && option.arity().min() > 0;
    }
    command
        .parser()
        .expandAtFiles(false)
        .endOfOptionsDelimiter("\0")
        .overwrittenOptionsAllowed(true)
        .stopAtUnmatched(true)
        .unmatchedArgumentsAllowed(true);
    ParseResult parsed;
    try {
      parsed = new CommandLine(command).parseArgs(words.toArray(new String[0]));
    } catch (MissingParameterException e) {
      OptionSpec option = (OptionSpec) e.getMissing().get(0);
      throw new BadInputException(
          "%1$s needs a value: %1$s %2$s.".formatted(option.longestName(), option.paramLabel()));
    }
    Map<String, String> flags = new HashMap<>();
    String last = "";
    for (OptionSpec option : parsed.matchedOptions()) {
      last = option.longestName();
      String key = last.substring(2);
      List<String> values =
          option.stringValues().stream().map(value -> value.replace(ATTACHED, "")).toList();
      if (isRepeated(key, taken)) {
        flags.put(key, String.join("\n", values));
      } else if (flags.put(key, values.get(values.size() - 1)) == null
          && Set.copyOf(values).size() > 1) {
        // The values may be secrets.
        notes.accept(
            "Warning: "
                + Texts.plain(last)
                + " is given more than once, and only its last value counts.");
      }
    }
    if (!parsed.unmatched().isEmpty()) {
      // What follows a passed-through setting may be the rest of a secret.
      throw new BadInputException(
          last.contains(".")
              ? Texts.plain(last) + " has more than one value. Put its value in quotes."
              : "Unexpected "
                  + Texts.quote(parsed.unmatched().get(0))
                  + ". Each value follows its flag, as in --input data.csv.");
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
    Map<String, String> all = readYaml(file, taken);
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

  private static Map<String, String> readYaml(Path file, List<Setting<?>> taken) {
    Map<String, String> found = new LinkedHashMap<>();
    try (JsonParser yaml = new YAMLFactory().createParser(Encodings.read(file))) {
      if (yaml.nextToken() != null) {
        if (!yaml.hasToken(JsonToken.START_OBJECT)) {
          throw refusal(file, yaml.currentTokenLocation(), "expected lines of 'key: value'");
        }
        readMapping(file, yaml, "", taken, found);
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
      Path file, JsonParser yaml, String prefix, List<Setting<?>> taken, Map<String, String> found)
      throws IOException {
    for (String name = yaml.nextFieldName(); name != null; name = yaml.nextFieldName()) {
      String key = prefix + name;
      JsonLocation place = yaml.currentTokenLocation();
      JsonToken token = yaml.nextToken();
      if (token == JsonToken.START_OBJECT) {
        readMapping(file, yaml, key + ".", taken, found);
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
      if (isRepeated(key, taken)) {
        list = String.join("\n", items);
      }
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
