package deco.io.infer;

import deco.core.input.Cells;
import deco.core.input.Limits;
import deco.core.input.Spellings;
import deco.core.input.Texts;
import deco.core.input.Value;
import deco.core.plan.LearnerSettings;
import deco.core.plan.RecordFields;
import deco.core.plan.RowSettings;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/** Chooses the columns that name series, and the agents that keep them. */
final class SeriesChoice {
  /**
   * With more names than this, so many agents share them. Gossip then costs the same for any number
   * of names.
   */
  private static final int MOST_AGENTS = 200;

  private static final int SHARING_AGENTS = 20;

  /** Pairs are tried of so many columns, those with the fewest values. */
  private static final int MOST_PAIRED = 8;

  /**
   * Numbers name series only if a label is this much nearer to its series' last than to its
   * neighbour.
   */
  private static final double NEARER = 0.8;

  private static final Pattern PART_OF_A_TIME =
      Pattern.compile(
          "(?:.*["
              + " .])?(?:h|hh|hr|hour|minute|min|second|sec|day|weekday|week|month|quarter|period|slot|interval|time)s?(?:"
              + " .*)?");

  private final TableProfile profile;
  private final SeriesSurvey survey;
  private final Draft draft;

  SeriesChoice(TableProfile profile, Draft draft) {
    this.profile = profile;
    this.draft = draft;
    survey = profile.series;
  }

  /** Returns the columns of {@code series-column}, and chooses them if the user has not. */
  List<Integer> chooseColumns(Set<Integer> unfit) {
    if (draft.has(RowSettings.SERIES_COLUMN) || !survey.hasSeveralRowsForEachTime()) {
      return profile.roles.series();
    }
    List<Integer> found = find(unfit);
    if (found.isEmpty()) {
      return found;
    }
    List<String> names = found.stream().map(profile::name).toList();
    String finding =
        (profile.roles.agent() < 0 ? "There are" : "An agent has")
            + " several rows for each time, and "
            + Texts.quoteAll(names)
            + (found.size() == 1 ? " tells" : " tell")
            + " them apart";
    String flag = "--series-column " + Texts.plain(String.join(",", names));
    // Sites must find the same features, whatever rows each has.
    if (draft.sites.sharesFeatures() || !areNames(found)) {
      draft.notes.add(finding + ". If each is a series with a past of its own, give " + flag + ".");
      return List.of();
    }
    draft.chooseNames(RowSettings.SERIES_COLUMN, names.stream());
    draft.notes.add(
        finding
            + ", so each is a series with a past of its own: "
            + flag
            + ". To mix them, give --series-column none.");
    return found;
  }

  /**
   * Returns the column, or else the pair, that gives the fewest series. Text goes before numbers.
   */
  private List<Integer> find(Set<Integer> unfit) {
    Map<Integer, Long> counts = new HashMap<>();
    long agents = survey.seriesOf(List.of());
    List<Integer> candidates =
        survey.columns().stream()
            .filter(
                column ->
                    !unfit.contains(column) && !(isNumeric(column) && survey.hasFractions(column)))
            .filter(
                column ->
                    counts.computeIfAbsent(column, one -> survey.seriesOf(List.of(one))) > agents)
            .sorted(Comparator.comparing(this::isNumeric).thenComparing(counts::get))
            .toList();
    List<Integer> few = candidates.stream().limit(MOST_PAIRED).toList();
    Stream<List<Integer>> pairs =
        few.stream()
            .flatMap(
                one -> few.stream().filter(other -> other > one).map(other -> List.of(one, other)));
    return candidates.stream()
        .map(List::of)
        .filter(survey::tellsApart)
        .findFirst()
        .or(() -> pairs.filter(survey::tellsApart).min(Comparator.comparingLong(survey::seriesOf)))
        .orElse(List.of());
  }

  private boolean isNumeric(int column) {
    return profile.columns.get(column).isNumeric() && !profile.columns.get(column).holdsCodes();
  }

  /** An hour beside a date tells rows apart too, and then they follow each other in one series. */
  private boolean areNames(List<Integer> columns) {
    return columns.stream()
            .noneMatch(
                column -> PART_OF_A_TIME.matcher(Cells.canonical(profile.name(column))).matches())
        && (columns.stream().noneMatch(this::isNumeric) || survey.nearness(columns) < NEARER);
  }

  /** Chooses the agents, if the rows name them or have series. */
  void chooseAgents(List<Integer> series) {
    noteSpellings(profile.roles.agent(), profile.agents);
    series.forEach(column -> noteSpellings(column, profile.columns.get(column).values()));
    boolean waits = draft.has(LearnerSettings.LABEL_WAIT);
    boolean mayHost = takeNewAgents(draft);
    if (draft.has(LearnerSettings.AGENTS)) {
      return;
    }
    int names = profile.agents.size();
    if (mayHost && waits && profile.labelsWithoutAgent > 0) {
      draft.choose(LearnerSettings.AGENTS, 1);
      draft.notes.add(
          "The labels have no "
              + Texts.quote(profile.name(profile.roles.agent()))
              + ", so one agent keeps all series, and finds each label's row by its id.");
    } else if (mayHost && areMany(names, draft)) {
      shareNames(profile.header.describe(profile.roles.agent()), names, draft);
    } else if (names > 0) {
      draft.choose(LearnerSettings.AGENTS, Value.join(profile.agents));
    } else if (!series.isEmpty() && !waits && survey.seriesOf(series) > MOST_AGENTS) {
      share("There are over " + MOST_AGENTS + " series", draft);
    }
  }

  /** Returns whether there are too many names to give each an agent. */
  static boolean areMany(int names, Draft draft) {
    return names > (draft.has(LearnerSettings.GRAPH) ? Limits.AGENTS : MOST_AGENTS);
  }

  /** Chooses a few agents for the many names that some place has. */
  static void shareNames(String place, int names, Draft draft) {
    share(
        StringUtils.capitalize(place)
            + " has "
            + (names > Limits.AGENTS ? "over " + Texts.count(Limits.AGENTS) : Texts.count(names))
            + " names",
        draft);
  }

  private static void share(String cause, Draft draft) {
    int agents = Math.max(SHARING_AGENTS, draft.sites.leastAgents());
    draft.choose(LearnerSettings.AGENTS, agents);
    draft.notes.add(
        cause
            + ", so "
            + agents
            + " agents share them. Each keeps a past of its own. See --agents.");
  }

  /**
   * Chooses to learn names that the graph lacks, unless the user has listed the agents. Returns
   * whether they are learned.
   */
  static boolean takeNewAgents(Draft draft) {
    if (RecordFields.of(draft.settings()).forecasts()
        && draft.has(RowSettings.AGENT_COLUMN)
        && !draft.has(RowSettings.OTHER_AGENTS)
        && !draft.get(LearnerSettings.AGENTS).hasNames()) {
      draft.choose(RowSettings.OTHER_AGENTS, RowSettings.OtherAgents.LEARN);
    }
    return RecordFields.of(draft.settings()).columns().takesNewAgents();
  }

  private void noteSpellings(int column, Collection<String> names) {
    if (column >= 0) {
      Spellings spellings = new Spellings(profile.header.describe(column));
      names.forEach(name -> spellings.add(name).ifPresent(draft.notes::add));
    }
  }
}
