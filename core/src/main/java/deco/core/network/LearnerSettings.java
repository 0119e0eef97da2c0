package deco.core.network;

import deco.core.betting.Potential;
import deco.core.compression.Compressor;
import deco.core.gossip.Schedule;
import deco.core.graph.AgentNames;
import deco.core.graph.GraphSpec;
import deco.core.input.Limits;
import deco.core.loss.Loss;
import deco.core.settings.Setting;
import deco.core.settings.SettingType;
import java.util.List;
import java.util.Optional;

/** The settings that decide what is learned. */
public final class LearnerSettings {
  public static final Setting<AgentNames> AGENTS =
      Setting.of(
          "agents",
          "N|NAMES",
          AgentNames.TYPE,
          "20",
          "How many agents there are, or their names with commas between.");
  public static final Setting<Integer> DIMENSION =
      Setting.of(
          "dimension",
          "D",
          SettingType.integer(1, Limits.DIMENSION),
          "How many features a row has. Found from a file; needed for Kafka unless features lists"
              + " the names.");
  public static final Setting<List<String>> FEATURES =
      Setting.of(
          "features",
          "NAMES",
          SettingType.NAMES,
          "The names of the features, with commas between. In a table, the columns to learn from.");
  public static final Setting<GraphSpec> GRAPH =
      Setting.of(
          "graph",
          "GRAPH",
          GraphSpec::parse,
          "ring",
          "Who talks to whom: ring, complete, torus:RxC, star, path, erdos-renyi:P, edges:FILE or"
              + " matrix:FILE.");
  public static final Setting<LearnerKind> LEARNER =
      Setting.of(
          "learner",
          "NAME",
          SettingType.choice(LearnerKind.class),
          "deco-ef",
          "deco-ef (the paper's), adaptive (for raw data), or the baselines dogd and centralized.");
  public static final Setting<Potential> POTENTIAL =
      Setting.of(
          "potential",
          "NAME",
          SettingType.choice(Potential.class),
          "se",
          "The betting potential of deco-ef: se (shifted exponential) or kt"
              + " (Krichevsky-Trofimov).");
  public static final Setting<Double> ENDOWMENT =
      Setting.of(
          "endowment",
          "WEALTH",
          SettingType.positive(1e12),
          "1",
          "The wealth that betting starts with.");
  public static final Setting<Double> LEARNING_RATE =
      Setting.of("learning-rate", "RATE", SettingType.positive(1e12), "The learning rate of dogd.");
  public static final Setting<Compressor> COMPRESSOR =
      Setting.of(
          "compressor",
          "NAME",
          Compressor::parse,
          "quantize:5",
          "How messages are compressed: quantize:B, identity, top-k:K, random-k:K or low-rank:R.");
  public static final Setting<GammaChoice> GAMMA =
      Setting.of(
          "gamma",
          "STEP",
          GammaChoice.TYPE,
          "auto",
          "The gossip step size: auto, theory, or a number in (0, 1].");
  public static final Setting<Optional<Schedule>> SCHEDULE =
      Setting.of(
          "schedule",
          "NAME",
          Schedule::parse,
          "constant:1",
          "Gossip substeps in round t: constant:Q, linear:C for ceil(C t), or theory.");
  public static final Setting<Loss> LOSS =
      Setting.of(
          "loss",
          "NAME",
          Loss::parse,
          "absolute",
          "absolute, quantile:TAU, huber:DELTA, logistic, hinge or linear.");
  public static final Setting<Integer> BATCH =
      Setting.of(
          "batch",
          "B",
          SettingType.integer(1, Limits.BATCH),
          "1",
          "The most samples that an agent takes in a round.");
  public static final Setting<RoundMode> ROUNDS =
      Setting.of(
          "rounds",
          "WHEN",
          SettingType.choice(RoundMode.class),
          "count",
          "count: a round waits for every agent's batch, and results are reproducible. arrival: a"
              + " round starts as soon as any agent has a sample.");
  public static final Setting<Long> SEED =
      Setting.of(
          "seed",
          "SEED",
          SettingType.whole(Long.MIN_VALUE, Long.MAX_VALUE),
          "0",
          "Seeds every random choice.");
  public static final Setting<Boolean> EVALUATE =
      Setting.ofSwitch(
          "evaluate", "Also measure network loss and disagreement, and for a file the regret.");

  public static final List<Setting<?>> ALL =
      List.of(
          AGENTS,
          DIMENSION,
          FEATURES,
          GRAPH,
          LEARNER,
          POTENTIAL,
          ENDOWMENT,
          LEARNING_RATE,
          COMPRESSOR,
          GAMMA,
          SCHEDULE,
          LOSS,
          BATCH,
          ROUNDS,
          SEED,
          EVALUATE);

  private LearnerSettings() {}
}
