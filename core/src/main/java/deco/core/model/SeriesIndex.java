package deco.core.model;

import static java.util.Objects.requireNonNull;

import deco.core.BadInputException;
import deco.core.Sample;
import deco.core.engine.Forecaster;
import deco.core.engine.Forecasters;
import deco.core.input.AgentNames;
import deco.core.input.Spellings;
import deco.core.input.Texts;
import deco.core.plan.SeriesNames;
import deco.core.plan.SeriesNames.Place;
import deco.core.rows.Row;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the series of a saved model that a row belongs to. Threads may share it. */
final class SeriesIndex {
  private final Forecasters forecasters;
  private final SeriesNames names;
  private final AgentNames agents;
  private final boolean hasNamedSeries;

  /** The agent's cell that all rows get, if the user chose one. */
  private final @Nullable String chosenAgent;

  /** The one series that answers all rows, if the user chose it. */
  private final @Nullable Match chosen;

  /** The series' names by the form in which their spellings are equal, once one is needed. */
  private volatile @Nullable Map<String, String> spellings;

  /**
   * A row's series, and what answers for it.
   *
   * @param series as the model has it, or else as the row wrote it; null if the row names none
   * @param agent whose model answers, or -1 for the network's
   * @param kept the name under which that agent keeps the series, or null for its own
   * @param note why the series' own model does not answer, or null if the user would not ask
   */
  record Match(
      @Nullable String series,
      int agent,
      @Nullable String kept,
      Forecaster forecaster,
      @Nullable String note) {
    /** Returns whether the forecaster is the series' own. */
    boolean isKnown() {
      return agent >= 0 && note == null;
    }
  }

  SeriesIndex(ModelFile file) {
    this(file.forecasters(), SeriesNames.of(file.schema()), null, null);
  }

  private SeriesIndex(
      Forecasters forecasters,
      SeriesNames names,
      @Nullable String chosenAgent,
      @Nullable Match chosen) {
    this.forecasters = forecasters;
    this.names = names;
    this.chosenAgent = chosenAgent;
    this.chosen = chosen;
    agents = names.agents();
    hasNamedSeries =
        IntStream.range(0, agents.size()).anyMatch(agent -> !forecasters.seriesOf(agent).isEmpty());
  }

  /**
   * Returns an index that takes every row as one of the agent with this name or number, or of a
   * name that an agent keeps.
   */
  SeriesIndex ofAgent(String name) {
    boolean isKept = names.isHosted(name) && placesOf(name).findAny().isPresent();
    String cell = isKept ? name : agents.name(agents.require(name));
    if (forecasters.agents().isEmpty()) {
      throw new BadInputException(
          "The model holds only the network's weights: the agents' were too large for a Kafka"
              + " record.");
    }
    return new SeriesIndex(forecasters, names, cell, null);
  }

  /** Returns an index that takes every row as one of the series with this name. */
  SeriesIndex ofSeries(String name) {
    List<Place> found = places().filter(place -> shown(place).equals(name)).limit(2).toList();
    if (found.size() != 1) {
      throw new BadInputException(
          found.isEmpty()
              ? unknown(name) + "."
              : "Several agents have a series " + Texts.quote(name) + ". Choose the agent first.");
    }
    return new SeriesIndex(forecasters, names, null, known(found.get(0)));
  }

  /** Returns an index that gives every row the network's model. */
  SeriesIndex ofNetwork() {
    return new SeriesIndex(
        forecasters, names, null, new Match(null, -1, null, forecasters.network(), null));
  }

  /** Returns the series that rows can belong to, in the order for a reader. */
  List<Match> all() {
    if (chosen != null) {
      return List.of(chosen);
    }
    if (forecasters.agents().isEmpty()) {
      return List.of(general(null, null));
    }
    List<Match> all = places().map(this::known).toList();
    // The agents that keep other names are in no order that the user knows of.
    return hasNamedSeries
            && (names.columns().takesNewAgents() || !names.columns().startsNamesWithAgent())
        ? all.stream()
            .sorted(Comparator.comparing(match -> sortKey(requireNonNull(match.series()))))
            .toList()
        : all;
  }

  /** Names that start with a number go by its value. */
  private static String sortKey(String name) {
    int digits = 0;
    while (digits < name.length() && Character.isDigit(name.charAt(digits))) {
      digits++;
    }
    return digits == 0 ? name : "0".repeat(Math.max(0, 20 - digits)) + name;
  }

  Stream<Place> places() {
    return chosenAgent != null
        ? placesOf(chosenAgent)
        : Arrays.stream(agents.inListOrder()).boxed().flatMap(this::placesAt);
  }

  private Stream<Place> placesOf(String cell) {
    int agent = names.agentOf(cell);
    String name = names.spelling(agent, cell);
    return placesAt(agent).filter(place -> names.agentName(agent, place.series()).equals(name));
  }

  private Stream<Place> placesAt(int agent) {
    return Stream.concat(
            Stream.of(new Place(agent, null)),
            forecasters.seriesOf(agent).stream().map(series -> new Place(agent, series)))
        .filter(this::isKnown);
  }

  /** Beside named series, an agent's own counts only if it has had a label. */
  private boolean isKnown(Place place) {
    if (place.agent() < 0 || place.agent() >= forecasters.agents().size()) {
      return false;
    }
    return place.series() != null
        ? forecasters.seriesOf(place.agent()).contains(place.series())
        : !hasNamedSeries || forecasters.agents().get(place.agent()).time().hasBegun();
  }

  Optional<Match> at(Place place) {
    return Optional.of(place).filter(this::isKnown).map(this::known);
  }

  /** Returns the series of a sample that was made from a row. */
  Match find(Sample sample, Row row) {
    if (chosen != null) {
      return chosen;
    }
    Place place = placeOf(sample, row);
    if (isKnown(place)) {
      return known(place);
    }
    String agent = chosenAgent != null ? chosenAgent : row.agentCell();
    if (forecasters.agents().isEmpty() && agents.isInGraph(place.agent())) {
      return general(shown(place), "The model was published without its agents' own models");
    }
    boolean isNamed = !agent.isEmpty() || place.series() != null;
    String name = place.series() != null ? shown(place) : agent;
    String column = names.columns().agent();
    if (!isNamed && agents.size() == 1 && !hasNamedSeries) {
      return general(null, null);
    }
    if (!isNamed && column != null) {
      return general(null, "The row has no " + Texts.quote(column) + " to name its series");
    }
    if (!names.columns().series().isEmpty() && !names.isWithinAgent(place.series())) {
      return general(
          isNamed ? name : null,
          "The row has no " + Texts.quoteAll(names.columns().series()) + " to name its series");
    }
    if (isNamed) {
      return general(name, unknown(name));
    }
    // Agents that have only numbers may have taken rows in turn.
    return general(
        null,
        agents.hasNames()
            ? "The row names no agent"
            : hasNamedSeries ? "The row names no series" : null);
  }

  private Place placeOf(Sample sample, Row row) {
    String series = row.series();
    if (chosenAgent != null) {
      int agent = names.agentOf(chosenAgent);
      return series != null
          ? new Place(agent, series)
          : names.place(agent, chosenAgent, row.seriesCells());
    }
    Place place = new Place(sample.agent(), sample.series());
    return series == null || row.namesAgent()
        ? place
        : IntStream.range(0, agents.size())
            .mapToObj(agent -> new Place(agent, series))
            .filter(this::isKnown)
            .findFirst()
            .orElse(place);
  }

  private String shown(Place place) {
    return names.shown(place.agent(), place.series());
  }

  private String unknown(String name) {
    Map<String, String> known = spellings;
    if (known == null) {
      known =
          places()
              .map(this::shown)
              .collect(Collectors.toMap(Spellings::fold, one -> one, (one, other) -> one));
      spellings = known;
    }
    String alike = known.getOrDefault(Spellings.fold(name), name);
    return "The model does not know the series "
        + Texts.quote(name)
        + (alike.equals(name) ? "" : " (it knows " + Texts.quote(alike) + ")");
  }

  private Match known(Place place) {
    String series = place.series();
    return new Match(
        shown(place),
        place.agent(),
        series,
        series == null
            ? forecasters.agents().get(place.agent())
            : forecasters.of(place.agent(), series),
        null);
  }

  @SuppressWarnings("ReferenceEquality") // The general forecaster is one of the others.
  private Match general(@Nullable String series, @Nullable String cause) {
    boolean isNetwork = forecasters.general() == forecasters.network();
    String answerer = isNetwork ? "the network's model" : "the only agent's model";
    return new Match(
        series == null && !isNetwork ? agents.name(0) : series,
        isNetwork ? -1 : 0,
        null,
        forecasters.general(),
        cause == null ? null : cause + ", so " + answerer + " answers.");
  }
}
