package deco.core.paper;

import deco.core.Prefetch;
import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/**
 * One agent's copy of a vector that gossip keeps close to the network's mean: lines 5 to 8 of
 * Algorithm 1. A substep is {@link #send}, then {@link #receive} from each neighbour in order, then
 * {@link #mix}.
 */
public final class SharedVector {
  private final CodecWorkspace workspace;

  /** Z, which between rounds is G. */
  private final double[] state;

  /** Ẑ: the sum of this agent's messages, and so what its neighbours know of its state. */
  private final double[] tracker;

  /** Σ_j W_nj (Ẑ_j − Ẑ_n). Keeping the sum saves a copy of each neighbour's tracker. */
  private final double[] pull;

  public SharedVector(CodecWorkspace workspace) {
    this.workspace = workspace;
    state = new double[workspace.scratch().length];
    tracker = new double[state.length];
    pull = new double[state.length];
  }

  /** Returns the state itself, for the agent to move. */
  public double[] state() {
    return state;
  }

  /** Sets the state and the tracker of a new copy. Every agent must be given the same tracker. */
  public void start(double[] firstState, double[] commonTracker) {
    System.arraycopy(firstState, 0, state, 0, state.length);
    System.arraycopy(commonTracker, 0, tracker, 0, tracker.length);
  }

  /** Writes m = C(Z − Ẑ), and applies it as the receivers will. */
  public void send(BitWriter out, long messageSeed, double outwardWeight) {
    double[] message = workspace.remembers() ? new double[state.length] : workspace.scratch();
    for (int i = 0; i < state.length; i++) {
      message[i] = state[i] - tracker[i];
    }
    int start = out.bits();
    workspace.codec().encode(message, messageSeed, out);
    if (workspace.remembers()) {
      out.remember(start, message);
    }
    for (int i = 0; i < message.length; i++) {
      tracker[i] += message[i];
      pull[i] += -outwardWeight * message[i];
    }
  }

  public void receive(BitReader in, long messageSeed, double weight) {
    double[] decoded = in.takeDecoded();
    if (decoded == null) {
      workspace.codec().addTo(in, messageSeed, weight, pull);
    } else {
      Vectors.add(pull, weight, decoded);
    }
  }

  public void mix(double gamma) {

    Vectors.add(state, gamma, pull);
  }

  /** Makes one substep of every agent's copy at once, for trials of the gossip alone. */
  public static void substep(SharedVector[] copies, Graph graph, long seed, double gamma) {
    BitWriter out = new BitWriter();
    BitReader in = new BitReader();
    for (int agent = 0; agent < copies.length; agent++) {
      long messageSeed = MessageSeed.mix(seed, agent);
      copies[agent].send(out, messageSeed, graph.outwardWeight(agent));
      Message message = new Message(agent, 0, out);
      for (int slot = 0; slot < graph.degree(agent); slot++) {
        copies[graph.neighbour(agent, slot)].receive(
            message.open(in), messageSeed, graph.weight(agent, slot));
      }
    }
    for (SharedVector copy : copies) {
      copy.mix(gamma);
    }
  }

  public void write(DataOutput out) throws IOException {
    Binary.writeAll(out, state, tracker, pull);
  }

  public void read(DataInput in) throws IOException {
    Binary.readAll(in, state, tracker, pull);
  }

  /** See {@link Prefetch}. */
  public long prefetch() {
    return Prefetch.of(state) + Prefetch.of(tracker) + Prefetch.of(pull);
  }
}
