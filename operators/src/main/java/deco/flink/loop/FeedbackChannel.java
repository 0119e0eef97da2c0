package deco.flink.loop;

import static java.util.Objects.requireNonNull;

import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.runtime.metrics.scope.ScopeFormat;
import org.jspecify.annotations.Nullable;

/**
 * Connects the source reader, the agent operator and the loop head of one subtask index, inside one
 * JVM. The operator posts packets for the loop's head to emit, and publishes the demand that the
 * sample reader obeys.
 *
 * <p>The queue needs no limit: an agent has at most two messages under way.
 */
final class FeedbackChannel {
  /** Who uses a channel. */
  enum Role {
    OPERATOR,
    HEAD,
    READER
  }

  private static final Map<String, FeedbackChannel> OPEN = new HashMap<>();

  private final String address;
  private final Set<Role> joined = EnumSet.noneOf(Role.class);
  private int users;

  private final Queue<Packet> packets = new ConcurrentLinkedQueue<>();
  private final Signal posted = new Signal();
  private volatile boolean ended;

  private final Signal demanded = new Signal();
  private volatile Demand demand = Demand.NONE;

  private FeedbackChannel(String address) {
    this.address = address;
  }

  /** Joins the channel of the task whose metrics these are; they name its job and attempt. */
  static FeedbackChannel join(String loop, MetricGroup task, Role role) {
    Map<String, String> about = task.getAllVariables();
    String address =
        Stream.of(
                ScopeFormat.SCOPE_JOB_ID,
                ScopeFormat.SCOPE_TASKMANAGER_ID,
                ScopeFormat.SCOPE_TASK_SUBTASK_INDEX,
                ScopeFormat.SCOPE_TASK_ATTEMPT_NUM)
            .map(variable -> requireNonNull(about.get(variable), variable))
            .collect(Collectors.joining("/", loop + "/", ""));
    synchronized (OPEN) {
      FeedbackChannel channel = OPEN.get(address);
      // A new JobManager counts attempts from 0 again, while tasks of the old one may still be
      // closing.
      if (channel == null || channel.joined.contains(role)) {
        channel = new FeedbackChannel(address);
        OPEN.put(address, channel);
      }
      channel.joined.add(role);
      channel.users++;
      return channel;
    }
  }

  void leave() {
    synchronized (OPEN) {
      if (--users == 0) {
        OPEN.remove(address, this);
      }
    }
  }

  void post(Packet packet) {
    if (!ended) {
      packets.add(packet);
      posted.raise();
    }
  }

  /** Lets the head finish once it has emitted what is posted. */
  void end() {
    ended = true;
    posted.raise();
  }

  boolean hasEnded() {
    return ended;
  }

  @Nullable Packet poll() {
    return packets.poll();
  }

  boolean isEmpty() {
    return packets.isEmpty();
  }

  CompletableFuture<Void> whenPosted() {
    return posted.when(() -> ended || !packets.isEmpty());
  }

  void publish(Demand all) {
    demand = all;
    demanded.raise();
  }

  Demand demand() {
    return demand;
  }

  /** Returns the signal that a new demand raises. */
  Signal demanded() {
    return demanded;
  }
}
