package deco.core.forecast;

import deco.core.engine.EngineSetup;
import deco.core.engine.LearnedAgent;
import deco.core.engine.LinearState;
import deco.core.linear.FeatureMapping;
import deco.core.linear.LearnedState;
import deco.core.linear.Learner;
import deco.core.paper.BitReader;
import deco.core.paper.BitWriter;
import deco.core.paper.CodecWorkspace;
import deco.core.paper.Compressor;
import deco.core.paper.Graph;
import deco.core.paper.SharedVector;
import deco.core.paper.Vectors;
import deco.core.state.Part;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An agent's shared state: beside the linear model, vectors of sums for each kind of {@link
 * Mixture}: one for each knot, and one for holidays. Each is a {@link SharedVector}, so it follows
 * the network's mean by the paper's compressed gossip.
 */
final class PooledSums extends LinearState {
  static final Compressor COMPRESSOR = Compressor.quantizing(8);
  static final String PART = "priors";

  /** A larger step could make the gossip unstable. */
  private static final double MOST_GAMMA = 0.8;

  private static final int ROUNDS_A_PERIOD = 32;
  private static final int LONGEST_PERIOD = 16;

  private final int agent;
  private final Graph graph;
  private final boolean gossips;
  private final boolean isSite;

  private final Layout layout;

  /** One kind's after the other's. */
  private final SharedVector[] vectors;

  /** For each kind, the sums of the first knot from this agent's series alone. */
  private final double[][] own;

  private final List<Pool> pools = new ArrayList<>();

  /** The other sites' total of all vectors, or null. The site saves it, and not the agent. */
  private double @Nullable [] peers;

  /** Which vectors there are. */
  record Layout(int kinds, int holidaySlots) implements Serializable {
    int vectorsOfAKind() {
      return Distances.KNOTS + Integer.signum(holidaySlots);
    }

    IntStream lengths() {
      return IntStream.range(0, kinds * vectorsOfAKind())
          .map(
              vector ->
                  vector % vectorsOfAKind() < Distances.KNOTS ? Prior.SUMS : 2 * holidaySlots);
    }

    List<Prior> priors() {
      return Stream.generate(() -> new Prior(holidaySlots)).limit(kinds).toList();
    }
  }

  /** Takes a workspace for each of the layout's vectors. */
  PooledSums(
      int agent,
      Learner linear,
      EngineSetup setup,
      Layout layout,
      List<CodecWorkspace> workspaces) {
    super(linear, setup.task());
    this.agent = agent;
    graph = setup.graph();
    gossips = setup.gossips();
    isSite = setup.isSite();
    this.layout = layout;
    vectors = workspaces.stream().map(SharedVector::new).toArray(SharedVector[]::new);
    own = new double[layout.kinds][Prior.SUMS];
    for (Prior prior : layout.priors()) {
      Prior alone = gossips || isSite ? new Prior(layout.holidaySlots) : null;
      pools.add(new Pool(prior, alone, new OfKind(pools.size())));
    }
  }

  private final class OfKind implements Pool.Sums {
    private final int kind;

    OfKind(int kind) {
      this.kind = kind;
    }

    @Override
    public void add(int knot, Prior.Test test) {
      test.addTo(sums(kind, knot));
      if (knot == 0 && gossips) {
        test.addTo(own[kind]);
      }
    }

    @Override
    public void addHoliday(int slot, double weight, double effect) {
      sums(kind, Distances.KNOTS)[2 * slot] += weight;
      sums(kind, Distances.KNOTS)[2 * slot + 1] += effect;
    }
  }

  private double[] sums(int kind, int vector) {
    return vectors[kind * layout.vectorsOfAKind() + vector].state();
  }

  List<Pool> pools() {
    return pools;
  }

  /**
   * The sums change ever less in proportion to their size, so an older network sends them more
   * rarely.
   */
  static boolean isDue(long age) {
    return age % Math.max(1, Math.min(LONGEST_PERIOD, Long.highestOneBit(age / ROUNDS_A_PERIOD)))
        == 0;
  }

  @Override
  public void send(BitWriter out, long messageSeed, long age) {
    if (gossips) {
      super.send(out, messageSeed, age);
    }
    for (int i = 0; gossips && isDue(age) && i < vectors.length; i++) {
      vectors[i].send(out, messageSeed, graph.outwardWeight(agent));
    }
  }

  @Override
  public void receive(int slot, BitReader in, long messageSeed, long age, int outputs) {
    super.receive(slot, in, messageSeed, age, outputs);
    for (int i = 0; isDue(age) && i < vectors.length; i++) {
      vectors[i].receive(in, messageSeed, graph.weight(agent, slot));
    }
  }

  @Override
  public void mix(double gamma, long age) {
    if (gossips) {
      super.mix(gamma, age);
    } else {
      linear().mixAlone(new BitWriter());
    }
    for (int i = 0; gossips && isDue(age) && i < vectors.length; i++) {
      vectors[i].mix(Math.min(MOST_GAMMA, gamma));
    }
  }

  @Override
  public boolean bet(long age) {
    if (isDue(age - 1)) {
      follow(age);
    }
    return super.bet(age);
  }

  private void follow(long age) {
    // A young network's means rest on the few agents that have been heard of.
    double agents = gossips ? (double) Math.min(graph.size(), 1 + age) : 1;
    for (int i = 0, start = 0; i < vectors.length; start += vectors[i++].state().length) {
      double[] sums = vectors[i].state();
      if (peers != null) {
        sums = sums.clone();
        Vectors.add(sums, 1 / agents, Arrays.copyOfRange(peers, start, start + sums.length));
      }
      Prior prior = pools.get(i / layout.vectorsOfAKind()).prior();
      if (i % layout.vectorsOfAKind() < Distances.KNOTS) {
        prior.follow(i % layout.vectorsOfAKind(), sums, agents);
      } else {
        prior.followHolidays(sums, agents);
      }
    }
    // A site is compared with itself without peers, and any other agent with itself alone.
    for (int kind = 0; kind < own.length; kind++) {
      Prior alone = pools.get(kind).alone();
      if (alone != null && isSite) {
        alone.follow(0, sums(kind, 0), agents);
      } else if (alone != null) {
        alone.follow(0, own[kind], 1);
      }
    }
  }

  @Override
  public double[] pooled() {
    return Arrays.stream(vectors)
        .map(SharedVector::state)
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  @Override
  public void adoptPeers(double[] total, long age) {
    peers = total;
    follow(age);
  }

  @Override
  public List<Part> export() {
    return List.of(Fields.save(PART, fields -> pools.forEach(pool -> pool.prior().sync(fields))));
  }

  @Override
  public List<LearnedState> furtherSums() {
    return List.of(
        new LearnedState(Arrays.stream(vectors).map(SharedVector::state).toList(), List.of()));
  }

  /** Takes the sums of an earlier forecaster. The trackers start at zero, which all agents know. */
  @Override
  public void startFrom(LearnedAgent earlier, LearnedAgent mean, FeatureMapping mapping)
      throws IOException {
    super.startFrom(earlier, mean, mapping);
    List<double[]> sums =
        earlier.furtherSums().isEmpty() ? List.of() : earlier.furtherSums().get(0).sums();
    // Each kind starts with its knots, whatever vectors follow them.
    int ofAKind = sums.size() % Distances.KNOTS == 0 ? Distances.KNOTS : Distances.KNOTS + 1;
    for (int i = 0; i < sums.size() && i / ofAKind < layout.kinds; i++) {
      if (i % ofAKind < layout.vectorsOfAKind()) {
        double[] target = sums(i / ofAKind, i % ofAKind);
        System.arraycopy(
            sums.get(i), 0, target, 0, target.length == sums.get(i).length ? target.length : 0);
      }
    }
    follow(mean.rounds());
  }

  @Override
  public void write(DataOutput out) throws IOException {
    super.write(out);
    for (SharedVector vector : vectors) {
      vector.write(out);
    }
    Fields.save(PART, this::sync).write(out);
  }

  @Override
  public void read(DataInput in, int outputs) throws IOException {
    super.read(in, outputs);
    for (SharedVector vector : vectors) {
      vector.read(in);
    }
    Fields.restore(Part.read(in), this::sync);
  }

  private void sync(Fields fields) {
    fields.sync(own);
    pools.stream()
        .flatMap(pool -> Stream.of(pool.prior(), pool.alone()))
        .filter(Objects::nonNull)
        .forEach(prior -> prior.sync(fields));
  }
}
