package deco.core.plan;

import deco.core.engine.EngineFactory;
import deco.core.engine.PredictorSpec;
import deco.core.input.ClassNames;
import deco.core.input.Setting;
import deco.core.input.SettingType;
import deco.core.input.Settings;
import deco.core.linear.AdaptiveLearnerFactory;
import deco.core.linear.LearnerFactory;
import deco.core.linear.ModelKind;
import deco.core.linear.RadialLearner;
import deco.core.linear.RoundingRule;
import deco.core.linear.SharingSchedule;
import deco.core.linear.StakeRule;
import deco.core.paper.Loss;
import deco.core.paper.StepRule;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;

/**
 * What each agent does with a row, decided once from the settings. The parts that learn are given
 * this, and never the settings.
 *
 * @param learner tags saved state, and says what kind of model there is
 * @param linear makes the linear learner, whose state the agents share
 * @param engine makes what each agent learns
 * @param shuffles whether a file's rows are learned in a random order
 * @param description the settings with all that was chosen filled in, as models and state record it
 */
public record Pipeline(
    Schema schema,
    LearnerKind learner,
    LearnerFactory linear,
    PredictorSpec predictor,
    EngineFactory engine,
    SeriesConfig series,
    int batch,
    RoundMode rounds,
    TimeConfig time,
    boolean shuffles,
    boolean evaluates,
    Settings description)
    implements Serializable {
  private static final int LARGEST_AUTO_RING = 24;

  /** Checks the settings, and decides what they leave open. */
  public static Pipeline of(Settings given) {
    Schema schema = Schema.of(given);
    Settings asked = Schema.withLoss(given.only(LearnerSettings.ALL));
    Combinations.LEARNER.check(asked);
    Combinations.FORECASTER.check(asked);
    Combinations.PIPELINE.check(asked);
    Settings settings =
        withImplied(asked, schema).with(LearnerSettings.DIMENSION, schema.dimension());
    PredictorSpec spec = Engines.spec(settings, schema);
    return new Pipeline(
        schema,
        settings.get(LearnerSettings.LEARNER),
        linear(settings, schema),
        spec,
        Engines.choose(spec, settings, schema),
        SeriesConfig.of(settings, schema.agentNames().size()),
        settings.get(LearnerSettings.BATCH),
        settings.get(LearnerSettings.ROUNDS),
        TimeConfig.of(settings, schema),
        shuffles(settings),
        settings.get(LearnerSettings.EVALUATE),
        settings);
  }

  /** Returns whether settings ask for a file's rows in a random order. */
  public static boolean shuffles(Settings settings) {
    return settings.find(LearnerSettings.SHUFFLE).orElse(false);
  }

  /**
   * Fills in what the learner implies. A chosen kind of gossip is among that, since filling in the
   * dimension could change the choice.
   */
  private static Settings withImplied(Settings asked, Schema schema) {
    Settings withGossip =
        asked.with(LearnerSettings.GOSSIP, SettingType.nameOf(Hashing.gossip(asked)));
    return switch (asked.get(LearnerSettings.LEARNER)) {
      case DECO_EF, DOGD, ADAPTIVE -> schema.features().isSparse() ? withGossip : asked;
      case AUTO ->
          withGraph(
              withGossip
                  .with(LearnerSettings.RECIPE, Recipe.of(asked))
                  .withDefault(
                      LearnerSettings.TRACK,
                      schema.loss().outputs() == 1 || Recipe.of(asked).forecasts()));
      // With exact averaging after each round, every agent has the state of a single learner that
      // is given the mean gradient.
      case CENTRALIZED ->
          asked
              .with(LearnerSettings.POTENTIAL, "kt")
              .with(LearnerSettings.GRAPH, "complete")
              .with(LearnerSettings.COMPRESSOR, "identity")
              .with(LearnerSettings.GAMMA, 1);
    };
  }

  /**
   * News takes about N² rounds to spread around a ring of N. Two chords for each agent make that N
   * to the power 2/3.
   */
  private static Settings withGraph(Settings settings) {
    int agents = settings.get(LearnerSettings.AGENTS).size();
    double root = StrictMath.cbrt(agents);
    return agents <= LARGEST_AUTO_RING
        ? settings
        : settings.withDefault(
            LearnerSettings.GRAPH,
            "circulant:1," + Math.round(root) + "," + Math.round(root * root));
  }

  private static LearnerFactory linear(Settings settings, Schema schema) {
    LearnerKind learner = settings.get(LearnerSettings.LEARNER);
    return switch (learner) {
      case DECO_EF, CENTRALIZED ->
          new RadialLearner.Factory(
              new StepRule.CoinBetting(
                  settings.get(LearnerSettings.POTENTIAL),
                  settings.get(LearnerSettings.ENDOWMENT)));
      case DOGD ->
          new RadialLearner.Factory(
              new StepRule.GradientDescent(settings.get(LearnerSettings.LEARNING_RATE)));
      case ADAPTIVE, AUTO ->
          new AdaptiveLearnerFactory(
              stakeRule(settings),
              schema.features().dense(),
              schema.features().isSparse() ? FeatureLimit.of(settings, schema) : null,
              schema.loss().outputs(),
              learner.isAutomatic() ? Recipe.of(settings).sharing() : SharingSchedule.FIXED,
              learner.isAutomatic() ? Recipe.of(settings).rounding() : RoundingRule.EXACT);
    };
  }

  private static StakeRule stakeRule(Settings settings) {
    return new StakeRule(
        settings.get(LearnerSettings.ENDOWMENT), Recipe.of(settings).fewestAgents());
  }

  /** Returns how the adaptive learner bets. */
  public StakeRule stakeRule() {
    return stakeRule(description);
  }

  public ModelKind modelKind() {
    return schema.modelKind(learner);
  }

  /** Returns the wealth that betting starts with. */
  public double endowment() {
    return description.get(LearnerSettings.ENDOWMENT);
  }

  /** Returns the settings in effect, defaults included, without those the learner ignores. */
  public List<Settings.Entry<?>> used() {
    List<Setting<?>> ignored = Combinations.ignoredByLearner(description);
    return description.entries(
        LearnerSettings.ALL.stream().filter(setting -> !ignored.contains(setting)).toList());
  }

  /**
   * Returns what must be the same at all sites for their sums to mean the same, by the settings'
   * keys. Sites send each other the texts, in this order. A list has one name on each line.
   */
  public Map<String, String> siteTerms() {
    Map<String, String> terms = new LinkedHashMap<>();
    terms.put("loss", description.text(LearnerSettings.LOSS));
    if (schema.loss() instanceof Loss.Quantile quantile) {
      terms.put("loss", "quantile:" + quantile.tau());
    } else if (schema.loss() instanceof Loss.Huber huber) {
      terms.put("loss", "huber:" + huber.delta());
    }
    ClassNames classes = schema.fields().classes();
    terms.put("classes", classes == null ? "" : String.join("\n", classes.names()));
    terms.put("features", String.join("\n", schema.features().names()));
    for (Setting<List<String>> columns :
        List.of(LearnerSettings.CATEGORIES, LearnerSettings.TEXT, LearnerSettings.CROSS)) {
      terms.put(columns.key(), String.join("\n", new TreeSet<>(description.names(columns))));
    }
    terms.put("dimension", Integer.toString(schema.dimension()));
    terms.put("gossip", SettingType.nameOf(Hashing.gossip(description)));
    terms.put("endowment", Double.toString(endowment()));
    return terms;
  }
}
