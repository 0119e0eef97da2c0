package deco.core.settings;

import org.jspecify.annotations.Nullable;

/** The settings that decide what is learned. */
public enum LearnerSetting implements Setting {
  AGENTS("N|NAMES", "20", "How many agents there are, or their names with commas between."),
  DIMENSION(
      "D",
      null,
      "How many features a row has. Found from a file; needed for Kafka unless features lists the"
          + " names."),
  FEATURES(
      "NAMES",
      null,
      "The names of the features, with commas between. In a table, the columns to learn from."),
  GRAPH(
      "GRAPH",
      "ring",
      "Who talks to whom: ring, complete, torus:RxC, star, path, erdos-renyi:P, edges:FILE or"
          + " matrix:FILE."),
  LEARNER(
      "NAME",
      "deco-ef",
      "deco-ef (the paper's), adaptive (for raw data), or the baselines dogd and centralized."),
  POTENTIAL(
      "NAME",
      "se",
      "The betting potential of deco-ef: se (shifted exponential) or kt (Krichevsky-Trofimov)."),
  ENDOWMENT("WEALTH", "1", "The wealth that betting starts with."),
  LEARNING_RATE("RATE", null, "The learning rate of dogd."),
  COMPRESSOR(
      "NAME",
      "quantize:5",
      "How messages are compressed: quantize:B, identity, top-k:K, random-k:K or low-rank:R."),
  GAMMA("STEP", "auto", "The gossip step size: auto, theory, or a number in (0, 1]."),
  SCHEDULE(
      "NAME",
      "constant:1",
      "Gossip substeps in round t: constant:Q, linear:C for ceil(C t), or theory."),
  LOSS("NAME", "absolute", "absolute, quantile:TAU, huber:DELTA, logistic, hinge or linear."),
  BATCH("B", "1", "The most samples that an agent takes in a round."),
  ROUNDS(
      "WHEN",
      "count",
      "count: a round waits for every agent's batch, and results are reproducible. arrival: a round"
          + " starts as soon as any agent has a sample."),
  SEED("SEED", "0", "Seeds every random choice."),
  EVALUATE("", "false", "Also measure network loss and disagreement, and for a file the regret."),
  MODEL_INTERVAL(
      "DURATION", "10s", "How often a running job publishes its models, if they have changed."),
  BUFFER_LIMIT(
      "SIZE",
      "64MB",
      "The most memory that samples waiting for their round may take in one subtask.");

  @SuppressWarnings("ImmutableEnumChecker") // A record of strings.
  private final Declaration declaration;

  LearnerSetting(String label, @Nullable String fallback, String help) {
    declaration = new Declaration(label, fallback, help);
  }

  @Override
  public Declaration declaration() {
    return declaration;
  }
}
