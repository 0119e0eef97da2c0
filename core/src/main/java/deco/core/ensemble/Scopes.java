package deco.core.ensemble;

import deco.core.Sample;
import deco.core.engine.EngineSetup;
import deco.core.engine.LearnedAgent;
import deco.core.engine.SharedState;
import deco.core.linear.FeatureMapping;
import deco.core.linear.HeapBudget;
import deco.core.linear.LearnedState;
import deco.core.linear.Learner;
import deco.core.linear.PoolingLearner;
import deco.core.paper.BitReader;
import deco.core.paper.BitWriter;
import deco.core.paper.CodecWorkspace;
import deco.core.paper.Graph;
import deco.core.paper.GraphSpec;
import deco.core.paper.SharedVector;
import deco.core.state.Binary;
import deco.core.state.Part;
import deco.core.state.VersionedInput;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one agent's series share: a linear learner and a first layer, once for each scope. The
 * widest scope has the samples of all agents and peers. Each further one leaves some of those out,
 * so that a series can fall back on it. The scopes that gossip share one message.
 *
 * <p>An object is one scope, and stands for the narrower ones too, which it links to.
 */
final class Scopes implements SharedState {
  /** A larger step could make the layer's five bits unstable. */
  private static final double MOST_LAYER_GAMMA = 0.8;

  /** Makes the scopes of one thread's agents, which share scratch space and one budget. */
  static final class Factory {
    private final EnsembleSpec spec;
    private final EngineSetup setup;
    private final List<IntFunction<Learner>> learners;
    private final HeapBudget budget;
    private final CodecWorkspace workspace;
    private final BitWriter unsent = new BitWriter();

    private final double[] unused;

    Factory(EnsembleSpec spec, EngineSetup setup) {
      this.spec = spec;
      this.setup = setup;
      budget = setup.newBudget();
      unused = new double[spec.loss().outputs()];
      learners =
          IntStream.range(0, count(spec, setup))
              .mapToObj(
                  scope ->
                      setup
                          .linear()
                          .learners(
                              scope < gossiping(spec, setup)
                                  ? setup.graph()
                                  : GraphSpec.isolated(setup.graph().size()),
                              setup.compressor(),
                              setup.task(),
                              setup.dimension(),
                              budget))
              .toList();
      workspace =
          new CodecWorkspace(LayerSchedule.COMPRESSOR, spec.layerInputs() * FirstLayer.UNITS);
    }
  }

  /**
   * Returns how many scopes gossip: one with a site's peers, and one of the network. They come
   * first.
   */
  static int gossiping(EnsembleSpec spec, EngineSetup setup) {
    if (!spec.forecasts()) {
      return 1;
    }
    return (setup.isSite() ? 1 : 0) + (setup.gossips() ? 1 : 0);
  }

  /** Returns how many scopes there are. A model that forecasts also has one of the agent alone. */
  static int count(EnsembleSpec spec, EngineSetup setup) {
    return gossiping(spec, setup) + (spec.forecasts() ? 1 : 0);
  }

  private final int agent;
  private final Factory factory;
  private final Learner learner;
  private final FirstLayer layer;

  /** Whether this scope has a part in the agent's messages. */
  private final boolean gossips;

  /** The layer as gossip sees it, or null if it is not gossiped. */
  private final @Nullable SharedVector vector;

  private final @Nullable Scopes narrower;

  Scopes(int agent, Factory factory) {
    this(agent, factory, 0);
    factory.budget.addAgent();
  }

  private Scopes(int agent, Factory factory, int index) {
    this.agent = agent;
    this.factory = factory;
    Graph graph = factory.setup.graph();
    gossips = index < gossiping(factory.spec, factory.setup);
    boolean sharesLayer = gossips && graph.degree(agent) > 0;
    layer = factory.spec.newLayer(sharesLayer ? graph.size() : 1, factory.setup.seed());
    vector = sharesLayer && layer.size() > 0 ? new SharedVector(factory.workspace) : null;
    if (vector != null) {
      layer.copyTo(vector.state());
      vector.start(vector.state(), vector.state());
    }
    learner = factory.learners.get(index).apply(agent);
    narrower = index + 1 < factory.learners.size() ? new Scopes(agent, factory, index + 1) : null;
  }

  private Stream<Scopes> all() {
    return narrower == null ? Stream.of(this) : Stream.concat(Stream.of(this), narrower.all());
  }

  /** Returns the learner of the widest scope. */
  @Override
  public Learner linear() {
    return learner;
  }

  List<SharedModel> models() {
    return all()
        .map(
            scope ->
                scope.learner instanceof PoolingLearner adaptive
                    ? new SharedModel(adaptive::score, adaptive.scaler(), scope.layer)
                    : SharedModel.of(scope.learner::score))
        .toList();
  }

  /** Returns the parts of a saved model beside the widest linear model. */
  @Override
  public List<Part> export() {
    return SavedParts.ofScopes(
        all().skip(1).map(scope -> scope.learner.model()).toList(),
        all().map(scope -> scope.layer).toList());
  }

  @Override
  public void learn(Sample row, long age, double share) {
    learn(row, age, share, null);
  }

  /** Learns a sample in each scope, and writes the raw scores of as many as the evidence has. */
  void learn(Sample sample, long age, double share, @Nullable Evidence evidence) {
    Evidence next = evidence;
    for (Scopes scope = this; scope != null; scope = scope.narrower) {
      scope.learner.learn(sample, age, share, next == null ? factory.unused : next.raw());
      next = next == null ? null : next.narrower();
    }
  }

  @Override
  public void send(BitWriter out, long messageSeed, long age) {
    for (Scopes scope = this; scope != null; scope = scope.narrower) {
      if (scope.gossips) {
        scope.learner.send(out, messageSeed);
      }
      if (scope.vector != null && LayerSchedule.isDue(age)) {
        scope.layer.copyTo(scope.vector.state());
        scope.vector.send(out, messageSeed, factory.setup.graph().outwardWeight(agent));
      }
    }
  }

  /** Takes in a message that was sent when rows had so many scores. */
  @Override
  public void receive(int slot, BitReader in, long messageSeed, long age, int outputs) {
    for (Scopes scope = this; scope != null; scope = scope.narrower) {
      if (scope.gossips) {
        scope.learner.receive(slot, in, messageSeed, outputs);
      }
      if (scope.vector != null && LayerSchedule.isDue(age)) {
        layerOf(outputs, scope.vector)
            .receive(in, messageSeed, factory.setup.graph().weight(agent, slot));
      }
    }
  }

  /**
   * Returns what takes a layer that was sent or saved when rows had so many scores. An added class
   * changes the layer's inputs, so all agents start it afresh, and an earlier one is dropped.
   */
  private SharedVector layerOf(int outputs, SharedVector current) {
    return outputs == factory.spec.loss().outputs()
        ? current
        : new SharedVector(
            new CodecWorkspace(
                LayerSchedule.COMPRESSOR, factory.spec.layerInputs(outputs) * FirstLayer.UNITS));
  }

  @Override
  public void mix(double gamma, long age) {
    for (Scopes scope = this; scope != null; scope = scope.narrower) {
      if (scope.gossips) {
        scope.learner.mix(gamma);
      } else {
        scope.learner.mixAlone(factory.unsent);
        factory.unsent.take();
      }
      if (scope.vector != null && LayerSchedule.isDue(age)) {
        scope.vector.mix(Math.min(MOST_LAYER_GAMMA, gamma));
        scope.layer.copyFrom(scope.vector.state());
      }
    }
  }

  /** Makes the models of a new round. Returns false if gossip has diverged. */
  @Override
  public boolean bet(long age) {
    boolean isStable = true;
    for (Scopes scope = this; scope != null; scope = scope.narrower) {
      isStable &= scope.learner.bet(age);
    }
    return isStable;
  }

  /** Returns what the narrower scopes' learners have learned. */
  @Override
  public List<LearnedState> furtherSums() {
    return all().skip(1).map(scope -> scope.learner.learned()).toList();
  }

  @Override
  public byte[] furtherParts() {
    return Binary.toBytes(this::writeLayers);
  }

  private void writeLayers(DataOutput out) throws IOException {
    out.writeInt(factory.spec.layout());
    Part.writeAll(
        out,
        all()
            .filter(scope -> scope.layer.size() > 0)
            .map(scope -> Part.of("", 1, scope.layer::export))
            .toList());
  }

  /**
   * Makes new scopes go on from an earlier job's. Each layer's tracker stays at the seeded start,
   * which all agents know.
   */
  @Override
  public void startFrom(LearnedAgent own, LearnedAgent mean, FeatureMapping mapping)
      throws IOException {
    Scopes[] scopes = all().toArray(Scopes[]::new);
    learner.startFrom(own.state(), mean.state(), mapping, mean.rounds());
    for (int index = 1; index < scopes.length; index++) {
      LearnedState state =
          scopes[index].gossips || own.furtherSums().isEmpty()
              ? own.state()
              : own.furtherSums().get(own.furtherSums().size() - 1);
      scopes[index].learner.startFrom(
          state, scopes[index].gossips ? mean.state() : state, mapping, mean.rounds());
    }
    VersionedInput in = own.open(own.furtherParts());
    List<Part> layers =
        own.furtherParts().length > 0 && in.readInt() == factory.spec.layout()
            ? Part.readAll(in)
            : List.of();
    for (int index = 0;
        index < scopes.length && !layers.isEmpty() && scopes[index].layer.size() > 0;
        index++) {
      scopes[index].layer.restore(layers.get(Math.min(index, layers.size() - 1)).open(1));
    }
  }

  @Override
  public void write(DataOutput out) throws IOException {
    for (Scopes scope = this; scope != null; scope = scope.narrower) {
      scope.learner.write(out);
      if (scope.layer.size() > 0) {
        Part.of("", 1, scope.layer::export).write(out);
      }
      if (scope.vector != null) {
        scope.vector.write(out);
      }
    }
  }

  /** Restores scopes that were saved when rows had so many scores. */
  @Override
  public void read(DataInput in, int outputs) throws IOException {
    for (Scopes scope = this; scope != null; scope = scope.narrower) {
      scope.learner.read(in, outputs);
      Part saved = scope.layer.size() > 0 ? Part.read(in) : null;
      if (saved != null && outputs == factory.spec.loss().outputs()) {
        scope.layer.restore(saved.open(1));
      }
      if (scope.vector != null) {
        layerOf(outputs, scope.vector).read(in);
      }
    }
  }
}
