package deco.io.infer;

import com.google.errorprone.annotations.FormatMethod;
import deco.core.BadInputException;
import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.core.input.Settings;
import deco.core.input.TextReading;
import deco.core.input.Texts;
import deco.core.input.TimeFormat;
import deco.core.input.Value;
import deco.core.plan.Hashing;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Recipe;
import deco.core.plan.RecordFields;
import deco.core.plan.RoundMode;
import deco.io.file.Origin;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A plan in the making: what the user gave, what has been chosen so far, and the notes on it. A
 * choice is typed, and only this class spells it as the text that models and state record.
 */
final class Draft {
  final Settings given;
  final Origin origin;
  final JobNeeds needs;
  final Recipe recipe;
  final List<String> notes = new ArrayList<>();
  private Settings settings;

  Draft(Settings given, Origin origin, JobNeeds needs) {
    this.given = given;
    this.origin = origin;
    this.needs = needs;
    recipe = Recipe.of(given);
    settings = given;
  }

  /** Returns the given settings with the choices so far. */
  Settings settings() {
    return settings;
  }

  boolean has(Setting<?> setting) {
    return settings.has(setting);
  }

  <T> T get(Setting<T> setting) {
    return settings.get(setting);
  }

  List<String> names(Setting<List<String>> setting) {
    return settings.names(setting);
  }

  /** Returns whether the learner leaves open settings to be chosen from the data. */
  boolean isAutomatic() {
    return get(LearnerSettings.LEARNER).isAutomatic();
  }

  TextReading textReading() {
    return get(LearnerSettings.LEARNER).textReading();
  }

  /** Returns whether neither the features nor their number is known yet. */
  boolean lacksFeatures() {
    return !has(LearnerSettings.DIMENSION) && !has(LearnerSettings.FEATURES);
  }

  /** Returns the columns whose values are hashed, as categories or as words. */
  List<String> hashedColumns() {
    return Hashing.columns(settings);
  }

  /** Returns the columns that are factors of some product. */
  List<String> crossedColumns() {
    return Hashing.crosses(settings).stream().flatMap(List::stream).toList();
  }

  RecordFields fields() {
    return RecordFields.of(settings);
  }

  TimeFormat timeFormat() {
    return settings.find(LearnerSettings.TIME_FORMAT).orElse(TimeFormat.PLAIN);
  }

  void set(Setting<String> setting, String value) {
    settings = settings.with(setting, value);
  }

  void set(Setting<Integer> setting, int value) {
    settings = settings.with(setting, value);
  }

  <E extends Enum<E>> void set(Setting<E> setting, E value) {
    settings = settings.with(setting, SettingType.nameOf(value));
  }

  void set(Setting<List<String>> setting, List<String> names) {
    settings = settings.withNames(setting, new LinkedHashSet<>(names));
  }

  void set(Setting<TimeFormat> setting, TimeFormat format) {
    String pattern = format.pattern();
    settings =
        settings.with(setting, pattern.isEmpty() ? SettingType.nameOf(format.kind()) : pattern);
  }

  void set(Setting<RoundMode> setting, RoundMode mode) {
    String window = mode.isByTime() ? ":" + Texts.duration(mode.windowMillis()) : "";
    settings = settings.with(setting, SettingType.nameOf(mode.kind()) + window);
  }

  void add(Setting<List<String>> setting, List<String> more) {
    set(setting, Stream.concat(names(setting).stream(), more.stream()).toList());
  }

  void setAgents(int count) {
    settings = settings.with(LearnerSettings.AGENTS, count);
  }

  void setAgents(Set<String> names) {
    settings = settings.with(LearnerSettings.AGENTS, Value.join(names));
  }

  void setClasses(List<String> names) {
    settings = settings.with(LearnerSettings.CLASSES, Value.join(names));
  }

  void setLogisticLoss() {
    settings = settings.with(LearnerSettings.LOSS, "logistic");
  }

  /** Takes these settings in place of the choices so far. */
  void replace(Settings others) {
    settings = others;
  }

  @FormatMethod
  void note(String format, Object... arguments) {
    notes.add(format.formatted(arguments));
  }

  @FormatMethod
  BadInputException refusal(String format, Object... arguments) {
    return origin.refusal(format.formatted(arguments));
  }
}
