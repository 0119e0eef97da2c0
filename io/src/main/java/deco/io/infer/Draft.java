package deco.io.infer;

import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.core.input.Settings;
import deco.core.input.TextReading;
import deco.core.plan.Hashing;
import deco.core.plan.LearnerSettings;
import deco.core.plan.Recipe;
import deco.io.file.Origin;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A plan in the making: what the user gave, what has been chosen so far, and the notes on it. */
final class Draft {
  final Settings given;
  final Origin origin;
  final SiteNeeds sites;
  final List<String> notes = new ArrayList<>();
  private Settings settings;

  Draft(Settings given, Origin origin, SiteNeeds sites) {
    this.given = given;
    this.origin = origin;
    this.sites = sites;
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

  /**
   * Returns whether the learner follows what the data suggest, where earlier releases took them as
   * they stand.
   */
  boolean followsGuesses() {
    return Recipe.of(settings).followsGuesses();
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

  /** Chooses a value, written as a user would write it. */
  void choose(Setting<?> setting, Object text) {
    settings = settings.with(setting, text);
  }

  void choose(Setting<?> setting, Enum<?> value) {
    choose(setting, SettingType.nameOf(value));
  }

  /** Takes back the choices that were made since the settings were these. */
  void revertTo(Settings earlier) {
    settings = earlier;
  }

  void chooseNames(Setting<List<String>> setting, Stream<String> names) {
    settings = settings.withNames(setting, names.distinct().toList());
  }

  void addNames(Setting<List<String>> setting, List<String> more) {
    chooseNames(setting, Stream.concat(names(setting).stream(), more.stream()));
  }
}
