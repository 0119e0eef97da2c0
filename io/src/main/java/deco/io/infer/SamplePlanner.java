package deco.io.infer;

import deco.core.input.Settings;
import deco.core.input.Spellings;
import deco.core.input.Texts;
import deco.core.input.Value;
import deco.core.plan.Hashing;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RecordFields;
import deco.core.plan.RowSettings;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Chooses the features of samples in deco's own shape: their number, or their names. */
final class SamplePlanner {
  private final SampleProfile profile;
  private final Draft draft;

  /** The named features that are not ignored. */
  private final Map<String, ColumnStatistics> named;

  SamplePlanner(SampleProfile profile, Draft draft) {
    this.profile = profile;
    this.draft = draft;
    named = new TreeMap<>(profile.named);
    draft.names(LearnerSettings.IGNORE).forEach(named::remove);
  }

  void plan() {
    if (!profile.isSample) {
      String description = "the field " + Texts.quote(String.valueOf(profile.timeField));
      CalendarChoice.chooseFormat(profile.eventTimes, description, draft);
      CalendarChoice.chooseOrder(profile.eventTimes, description, draft);
      chooseAgents();
      chooseFeatures();
      return;
    }
    if (mayTakeNewAgents()) {
      draft.choose(RowSettings.OTHER_AGENTS, RowSettings.OtherAgents.LEARN);
      chooseAgents();
    }
    if (draft.lacksFeatures()) {
      chooseFeatures();
      if (draft.lacksFeatures() && !Hashing.isAsked(draft.settings())) {
        draft.notes.add(
            "The topic does not show its features, so names and indices are taken as they come. For"
                + " arrays of features, start again with --dimension.");
      }
    }
  }

  /** Numbered agents are those of the default network, except for {@code auto}. */
  private void chooseAgents() {
    Set<String> agents = profile.agents;
    Spellings spellings = new Spellings("the field 'agent'");
    agents.forEach(name -> spellings.add(name).ifPresent(draft.notes::add));
    if (mayTakeNewAgents() && SeriesChoice.areMany(agents.size(), draft)) {
      draft.choose(RowSettings.OTHER_AGENTS, RowSettings.OtherAgents.LEARN);
      SeriesChoice.shareNames("the field 'agent'", agents.size(), draft);
    } else if (!draft.has(LearnerSettings.AGENTS)
        && !agents.isEmpty()
        && (draft.isAutomatic() || profile.namesAgents())) {
      boolean countFromZero =
          IntStream.range(0, agents.size()).mapToObj(Integer::toString).allMatch(agents::contains);
      draft.choose(LearnerSettings.AGENTS, countFromZero ? agents.size() : Value.join(agents));
    }
  }

  /** Agents that the samples number are nodes of the graph, and only names stand for series. */
  private boolean mayTakeNewAgents() {
    return RecordFields.of(draft.settings()).forecasts()
        && profile.namesAgents()
        && !draft.has(LearnerSettings.AGENTS)
        && !draft
            .given
            .find(RowSettings.OTHER_AGENTS)
            .equals(Optional.of(RowSettings.OtherAgents.REFUSE));
  }

  private void chooseFeatures() {
    if (profile.objects > profile.arrays) {
      if (!profile.isSample) {
        requireNamed();
      }
      if (draft.has(LearnerSettings.DIMENSION)) {
        hashNames();
        return;
      }
      Settings before = draft.settings();
      listNames();
      if (draft.has(LearnerSettings.FEATURES) || Hashing.isAsked(draft.settings())) {
        return;
      }
      // No name is of any use, so the rows are taken as numbered features.
      draft.revertTo(before);
    }
    Optional<Integer> length = profile.usualLength();
    if (draft.lacksFeatures() && (length.isPresent() || !profile.isSample)) {
      int indices = profile.largestIndex(HashingChoice.mayBeSparse(draft.settings())) + 1;
      draft.choose(LearnerSettings.DIMENSION, Math.max(1, length.orElse(indices)));
      HashingChoice.byDensity(profile.entries, profile.arrays, draft);
    }
  }

  /** Refuses a column of {@code categories}, {@code text} or {@code cross} that no record has. */
  private void requireNamed() {
    for (List<String> names : List.of(draft.hashedColumns(), draft.crossedColumns())) {
      for (String name : names) {
        if (!named.containsKey(name)) {
          throw draft.origin.refusal(
              "no record has the feature "
                  + Texts.quote(name)
                  + ". The records have "
                  + Texts.quoteAll(named.keySet())
                  + ".");
        }
      }
    }
  }

  /** With a dimension, any name is hashed, and so only times need listing. */
  private void hashNames() {
    chooseTimes(named);
    named.forEach(this::noteMisreadings);
    HashCollisions.note(named, draft);
  }

  /** A record with a name outside the list would be refused, so no feature can be left out. */
  private void listNames() {
    List<String> listed = draft.names(LearnerSettings.FEATURES);
    Map<String, ColumnStatistics> columns = new LinkedHashMap<>();
    (listed.isEmpty() ? named.keySet() : listed)
        .forEach(name -> columns.put(name, named.getOrDefault(name, new ColumnStatistics())));
    chooseTimes(columns);
    List<String> calendar =
        draft.names(LearnerSettings.FEATURES).stream().skip(listed.size()).toList();
    Map<String, List<String>> words = MixedColumns.choose(columns, draft);
    HashingChoice.choose(
        columns, profile.objects, profile.isSample ? -1 : HashingChoice.MOST_LISTED, draft);
    draft.names(LearnerSettings.IGNORE).stream()
        .filter(name -> !listed.contains(name))
        .forEach(columns::remove);
    List<String> hashed = draft.hashedColumns();
    List<String> names = new ArrayList<>();
    columns.forEach(
        (name, column) -> {
          noteMisreadings(name, column);
          if (!hashed.contains(name)) {
            names.addAll(
                column.isNumeric() ? List.of(name) : column.categories(name, draft.textReading()));
            names.addAll(words.getOrDefault(name, List.of()));
          }
        });
    draft.chooseNames(LearnerSettings.FEATURES, Stream.concat(names.stream(), calendar.stream()));
  }

  /**
   * Takes the times out of the columns, and adds what they give to the features. A time that gives
   * none is ignored.
   */
  private void chooseTimes(Map<String, ColumnStatistics> columns) {
    profile.times.forEach(
        (name, time) -> {
          if (columns.containsKey(name)
              && !draft.hashedColumns().contains(name)
              && CalendarChoice.takesAsTimes(time, "the feature " + Texts.quote(name), draft)) {
            columns.remove(name);
            CalendarChoice.chooseOrder(time, "the feature " + Texts.quote(name), draft);
            List<String> calendar = CalendarChoice.features(name, time, profile, draft);
            if (calendar.isEmpty()) {
              draft.addNames(LearnerSettings.IGNORE, List.of(name));
            } else {
              draft.addNames(LearnerSettings.FEATURES, calendar);
            }
          }
        });
  }

  private void noteMisreadings(String name, ColumnStatistics column) {
    if (draft.isAutomatic() || draft.hashedColumns().contains(name)) {
      return;
    }
    List<String> misreadings = column.misreadings(name);
    draft.notes.addAll(misreadings);
    if (misreadings.isEmpty() && !column.isNumeric() && column.hasManyValues(profile.objects)) {
      draft.notes.add(
          "The column "
              + Texts.quote(name)
              + " is text with many different values, and each is a feature of its own. Leave it"
              + " out with --ignore, or give --learner auto, which takes a time's hour and"
              + " weekday.");
    }
  }
}
