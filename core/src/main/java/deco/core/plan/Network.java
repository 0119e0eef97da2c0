package deco.core.plan;

import deco.core.engine.EngineSetup;
import deco.core.engine.PredictorSpec;
import deco.core.engine.SeriesLimits;
import deco.core.input.AgentNames;
import deco.core.input.Settings;
import deco.core.linear.LearnerFactory;
import deco.core.linear.ModelKind;
import deco.core.paper.Compressor;
import deco.core.paper.GammaSearch;
import deco.core.paper.Graph;
import deco.core.paper.Loss;
import deco.core.paper.Potential;
import deco.core.paper.Schedule;
import deco.core.paper.Theory;
import java.io.Serializable;
import java.util.List;
import java.util.OptionalDouble;

/** A pipeline, with the graph of agents that run it and how they gossip. Immutable. */
public final class Network implements Serializable {
  private static final long serialVersionUID = 1;

  /**
   * What a network is told of the job that runs it.
   *
   * @param agentsInJvm how many agents share one heap
   * @param isSite whether it began as a site, and so can fall back on what it learns without its
   *     peers
   */
  public record Hosting(int agentsInJvm, boolean isSite) implements Serializable {}

  private final Settings given;
  private final Pipeline pipeline;
  private final Graph graph;
  private final LearnerFactory learnerFactory;
  private final Compressor compressor;
  private final double gamma;
  private final Schedule schedule;
  private final long seed;
  private final Hosting hosting;

  /** Checks the settings and builds what they name. Choosing γ may take a second or two. */
  public static Network of(Settings given) {
    Pipeline pipeline = Pipeline.of(given);
    Settings settings = pipeline.description();
    Graph graph =
        settings
            .get(LearnerSettings.GRAPH)
            .build(pipeline.schema().agentNames(), settings.get(LearnerSettings.SEED));
    return new Network(
        given.only(LearnerSettings.ALL),
        pipeline,
        graph,
        pipeline.linear(),
        OptionalDouble.empty(),
        new Hosting(graph.size(), false));
  }

  private Network(
      Settings given,
      Pipeline pipeline,
      Graph graph,
      LearnerFactory learnerFactory,
      OptionalDouble chosenGamma,
      Hosting hosting) {
    this.hosting = hosting;
    this.given = given;
    this.pipeline = pipeline;
    this.graph = graph;
    this.learnerFactory = learnerFactory;
    Settings settings = pipeline.description();
    seed = settings.get(LearnerSettings.SEED);
    compressor = settings.get(LearnerSettings.COMPRESSOR);
    compressor
        .misfit(denseDimension())
        .ifPresent(
            why -> {
              throw settings.refusal(
                  LearnerSettings.COMPRESSOR,
                  why
                      + (schema().features().isSparse()
                          ? " Under sparse gossip it compresses only the dense features."
                          : ""));
            });
    GammaChoice choice = settings.get(LearnerSettings.GAMMA);
    gamma =
        chosenGamma.orElseGet(
            () ->
                switch (choice.method()) {
                  case AUTO -> automaticGamma();
                  case THEORY -> theory().gamma();
                  case FIXED -> choice.value();
                });
    schedule =
        settings.get(LearnerSettings.SCHEDULE).orElseGet(() -> new Schedule(0, theoryRate()));
  }

  private double theoryRate() {
    if (!(settings().get(LearnerSettings.POTENTIAL) instanceof Potential potential)) {
      throw settings()
          .refusal(LearnerSettings.SCHEDULE, "the theorem covers only the potentials se and kt.");
    }
    return theory().leastRate(potential, gamma);
  }

  /** Returns this network with the recipe of an earlier run, if the recipe was left open. */
  Network resumedWithRecipe(String saved) {
    return Recipe.isOpen(given) && !Recipe.of(given).toString().equals(saved)
        ? of(given.with(LearnerSettings.RECIPE, saved)).asSite(hosting.isSite)
        : this;
  }

  /** Returns this network with the γ that an earlier run chose, if γ is left to be chosen. */
  Network resumedWith(double savedGamma) {
    GammaChoice.Method method = settings().get(LearnerSettings.GAMMA).method();
    boolean adopts =
        method == GammaChoice.Method.AUTO
            || (method == GammaChoice.Method.THEORY && Math.abs(savedGamma / gamma - 1) < 1e-6);
    return adopts
        ? new Network(
            given, pipeline, graph, learnerFactory, OptionalDouble.of(savedGamma), hosting)
        : this;
  }

  /** Returns this network with a learner that no setting names. */
  public Network withLearnerFactory(LearnerFactory other) {
    return new Network(given, pipeline, graph, other, OptionalDouble.of(gamma), hosting);
  }

  /** Returns this network for a JVM that has so many agents, which by default are its own. */
  public Network sharingHeapAmong(int agents) {
    return new Network(
        given,
        pipeline,
        graph,
        learnerFactory,
        OptionalDouble.of(gamma),
        new Hosting(agents, hosting.isSite));
  }

  /** Returns this network as that of a site, or of a job that is none. */
  public Network asSite(boolean isSite) {
    return new Network(
        given,
        pipeline,
        graph,
        learnerFactory,
        OptionalDouble.of(gamma),
        new Hosting(hosting.agentsInJvm, isSite));
  }

  public Hosting hosting() {
    return hosting;
  }

  /** Returns what its engines are told of it. */
  public EngineSetup engineSetup() {
    SeriesConfig series = pipeline.series();
    return new EngineSetup(
        predictor().task(),
        graph,
        size() > 1 && !isIsolated(),
        hosting.isSite,
        compressor,
        learnerFactory,
        dimension(),
        schema().features().dense(),
        seed,
        new SeriesLimits(series.limit(), series.expiry(), hosting.agentsInJvm),
        !time().labelDelay().isNone());
  }

  /** Returns whether each prediction is compared with one that rests on less sharing. */
  public boolean measuresSharing() {
    return predictor().forecasts() && (hosting.isSite || engineSetup().gossips());
  }

  public double automaticGamma() {
    return isIsolated() ? 1 : GammaSearch.choose(graph, compressor, denseDimension(), seed);
  }

  /** Returns whether the graph is {@code none}, so that each agent learns alone. */
  public boolean isIsolated() {
    return !settings().get(LearnerSettings.GRAPH).hasGossip();
  }

  boolean contracts() {
    return compressor.alpha(dimension()) < 1;
  }

  /** Returns what the user should be told before the run starts. */
  public List<String> warnings() {
    return compressor.warning(denseDimension()).stream().toList();
  }

  public Theory theory() {
    if (isIsolated()) {
      throw settings()
          .refusal(
              LearnerSettings.GRAPH,
              "the paper's theory needs agents that gossip. Choose a connected graph.");
    }
    if (!contracts()) {
      throw settings()
          .refusal(
              LearnerSettings.COMPRESSOR, "it does not contract, as the paper's theory needs.");
    }
    return new Theory(graph.size(), graph.spectrum().gap(), compressor.alpha(dimension()));
  }

  public Pipeline pipeline() {
    return pipeline;
  }

  public List<Settings.Entry<?>> used() {
    return pipeline.used();
  }

  public LearnerKind kind() {
    return pipeline.learner();
  }

  public Settings settings() {
    return pipeline.description();
  }

  public Schema schema() {
    return pipeline.schema();
  }

  public AgentNames agentNames() {
    return schema().agentNames();
  }

  /** Returns N, the number of agents. */
  public int size() {
    return graph.size();
  }

  public int dimension() {
    return schema().dimension();
  }

  /** Returns the length of the vectors that the compressor gets. */
  public int denseDimension() {
    return Math.max(1, schema().features().dense());
  }

  public ModelKind modelKind() {
    return pipeline.modelKind();
  }

  public Graph graph() {
    return graph;
  }

  public LearnerFactory learnerFactory() {
    return learnerFactory;
  }

  public Compressor compressor() {
    return compressor;
  }

  public Loss loss() {
    return schema().loss();
  }

  public double gamma() {
    return gamma;
  }

  public Schedule schedule() {
    return schedule;
  }

  public int batch() {
    return pipeline.batch();
  }

  public RoundMode.Kind roundKind() {
    return pipeline.rounds().kind();
  }

  public TimeConfig time() {
    return pipeline.time();
  }

  /** Returns whether each agent corrects the shared model from its own labels. */
  public boolean tracks() {
    return predictor().tracks();
  }

  public PredictorSpec predictor() {
    return pipeline.predictor();
  }

  public long seed() {
    return seed;
  }

  public boolean evaluates() {
    return pipeline.evaluates();
  }
}
