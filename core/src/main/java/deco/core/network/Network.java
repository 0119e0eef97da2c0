package deco.core.network;

import deco.core.compression.Compressor;
import deco.core.gossip.GammaSearch;
import deco.core.gossip.Schedule;
import deco.core.graph.Graph;
import deco.core.graph.Roster;
import deco.core.learner.RadialRule;
import deco.core.learner.Rule;
import deco.core.loss.Loss;
import deco.core.settings.LearnerSetting;
import deco.core.settings.Limits;
import deco.core.settings.Settings;
import deco.core.settings.Value;
import deco.core.theory.Theory;
import java.io.Serializable;
import java.time.Duration;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalDouble;

/** Everything that all agents of a run have in common. Immutable. */
public final class Network implements Serializable {
  private static final long serialVersionUID = 1;

  private final Settings settings;
  private final Schema schema;
  private final Graph graph;
  private final Rule rule;
  private final Compressor compressor;

  private final double gamma;
  private final Schedule schedule;
  private final int batch;
  private final boolean playsOnArrival;
  private final long seed;
  private final boolean evaluates;
  private final long bufferLimit;
  private final Duration modelInterval;

  /** Checks the settings and builds what they name. Choosing γ may take a second or two. */
  public static Network of(Settings given) {
    Settings settings = Learners.complete(given.only(LearnerSetting.values()));
    Schema schema = Schema.of(settings);

    return new Network(
        settings,
        schema,
        Graph.parse(settings.get(LearnerSetting.GRAPH), schema.roster(), seed(settings)),
        Learners.rule(settings),
        OptionalDouble.empty());
  }

  private Network(
      Settings settings, Schema schema, Graph graph, Rule rule, OptionalDouble chosenGamma) {
    this.settings = settings;
    this.schema = schema;
    this.graph = graph;
    seed = seed(settings);

    this.rule = rule;
    compressor = Compressor.parse(settings.get(LearnerSetting.COMPRESSOR), dimension());
    batch = settings.get(LearnerSetting.BATCH).count(Limits.BATCH);
    Value rounds = settings.get(LearnerSetting.ROUNDS);
    playsOnArrival =
        switch (rounds.text()) {
          case "count" -> false;
          case "arrival" -> true;
          default -> throw rounds.unknown();
        };
    evaluates = settings.get(LearnerSetting.EVALUATE).isOn();
    bufferLimit = settings.get(LearnerSetting.BUFFER_LIMIT).bytes();
    modelInterval = settings.get(LearnerSetting.MODEL_INTERVAL).duration();
    Value step = settings.get(LearnerSetting.GAMMA);
    gamma =
        chosenGamma.orElseGet(
            () ->
                switch (step.text()) {
                  case "auto" -> automaticGamma();
                  case "theory" -> theory().gamma();
                  default -> step.positive(1);
                });
    Value substeps = settings.get(LearnerSetting.SCHEDULE);
    schedule = Schedule.parse(substeps, () -> theoryRate(substeps));
  }

  public static long seed(Settings settings) {
    return settings.get(LearnerSetting.SEED).whole(Long.MIN_VALUE, Long.MAX_VALUE);
  }

  private double theoryRate(Value value) {
    if (rule instanceof RadialRule.CoinBetting betting) {
      return theory().leastRate(betting.potential(), gamma);
    }
    throw value.refusal(
        "the theorem covers only the learner deco-ef. Choose constant:Q or linear:C.");
  }

  /** Returns this network with the γ that an earlier run chose, if γ is left to be chosen. */
  Network resumedWith(double savedGamma) {
    String choice = settings.get(LearnerSetting.GAMMA).text();
    boolean adopts =
        choice.equals("auto")
            || (choice.equals("theory") && Math.abs(savedGamma / gamma - 1) < 1e-6);
    return adopts
        ? new Network(settings, schema, graph, rule, OptionalDouble.of(savedGamma))
        : this;
  }

  /** Returns this network with a rule that no setting names. */
  public Network withRule(Rule other) {
    return new Network(settings, schema, graph, other, OptionalDouble.of(gamma));
  }

  public double automaticGamma() {
    return GammaSearch.choose(graph, compressor, dimension(), seed);
  }

  public Theory theory() {
    return new Theory(graph.size(), graph.spectrum().gap(), compressor.alpha(dimension()));
  }

  /** Returns the settings in effect, defaults included, without those the learner ignores. */
  public Map<LearnerSetting, String> used() {
    Map<LearnerSetting, String> used = new EnumMap<>(LearnerSetting.class);
    for (LearnerSetting setting : LearnerSetting.values()) {
      if ((settings.has(setting) || setting.declaration().fallback() != null)
          && !Learners.ignored(settings).contains(setting)) {
        used.put(setting, settings.get(setting).text());
      }
    }
    used.put(LearnerSetting.DIMENSION, Integer.toString(dimension()));
    return used;
  }

  /** Returns the settings in effect by their keys, in a new map. */
  public Map<String, String> usedByKey() {
    Map<String, String> byKey = new LinkedHashMap<>();
    used().forEach((setting, text) -> byKey.put(setting.key(), text));
    return byKey;
  }

  public Settings settings() {
    return settings;
  }

  public Schema schema() {
    return schema;
  }

  public Roster roster() {
    return schema.roster();
  }

  /** Returns N, the number of agents. */
  public int size() {
    return graph.size();
  }

  public int dimension() {
    return schema.dimension();
  }

  public Graph graph() {
    return graph;
  }

  public Rule rule() {
    return rule;
  }

  public Compressor compressor() {
    return compressor;
  }

  public Loss loss() {
    return schema.loss();
  }

  public double gamma() {
    return gamma;
  }

  public Schedule schedule() {
    return schedule;
  }

  public int batch() {
    return batch;
  }

  /** Returns whether rounds are {@code arrival} and not {@code count}. */
  public boolean playsOnArrival() {
    return playsOnArrival;
  }

  public long seed() {
    return seed;
  }

  public boolean evaluates() {
    return evaluates;
  }

  /** Returns the most bytes of waiting samples in one subtask. */
  public long bufferLimit() {
    return bufferLimit;
  }

  public Duration modelInterval() {
    return modelInterval;
  }
}
