package deco.flink.loop;

import deco.core.paper.Graph;
import deco.core.paper.Message;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Addresses one subtask's packets, and gathers its messages into one packet for each receiver. */
final class Outbox {
  /** A packet's key, kind and count, with the length and tag that Flink puts before a record. */
  private static final int PACKET_BYTES = 14;

  private final FeedbackChannel channel;
  private final Graph graph;
  private final AgentKeyAssigner keyAssigner;
  private final int subtask;
  private final int[] keys;
  private final List<List<Message>> gathered = new ArrayList<>();
  private @Nullable DirectChannel own;

  /** For each subtask, its channel if it is in this JVM. */
  private final @Nullable DirectChannel[] direct;

  private boolean isEmpty = true;
  private long bytes;

  Outbox(Subtask task) {
    channel = task.channel();
    graph = task.config().network().graph();
    keyAssigner = task.config().keyAssigner();
    subtask = task.index();
    direct = new DirectChannel[task.parallelism()];
    keys = new int[task.parallelism()];
    for (int other = 0; other < keys.length; other++) {
      keys[other] = keyAssigner.keyOfSubtask(other, keys.length);
      gathered.add(new ArrayList<>());
    }
  }

  /** Tells the other subtasks of this one's channel. */
  void announce(DirectChannel opened) {
    own = opened;
    tellOthers(key -> new Packet.Opened(key, subtask, opened.id()));
  }

  void accept(Packet.Opened opened) {
    direct[opened.subtask()] = DirectChannel.find(opened.channel());
  }

  /** Neighbours are in order, so the first and the last tell. */
  boolean hasNeighbourElsewhere(int agent) {
    int degree = graph.degree(agent);
    return degree > 0 && (receiver(agent, 0) != subtask || receiver(agent, degree - 1) != subtask);
  }

  private int receiver(int agent, int slot) {
    return keyAssigner.subtaskOf(graph.neighbour(agent, slot), keys.length);
  }

  /** Adds a message once for each other subtask that has a neighbour of its sender. */
  void add(Message message) {
    int last = -1;
    for (int slot = 0; slot < graph.degree(message.sender()); slot++) {
      int receiver = receiver(message.sender(), slot);
      if (receiver != subtask && receiver != last) {
        gathered.get(receiver).add(message);
        bytes += message.wireBytes();
        isEmpty = false;
      }
      last = receiver;
    }
  }

  void flush() {
    for (int receiver = 0; !isEmpty && receiver < keys.length; receiver++) {
      if (!gathered.get(receiver).isEmpty()) {
        Packet.Gossip gossip =
            new Packet.Gossip(keys[receiver], gathered.set(receiver, new ArrayList<>()));
        DirectChannel other = direct[receiver];
        if (own == null || other == null || !own.trySend(other, gossip)) {
          channel.post(gossip);
        }
        bytes += PACKET_BYTES;
      }
    }
    isEmpty = true;
  }

  /** Returns the bytes of gossip sent to other subtasks since the last call. */
  long takeBytes() {
    long taken = bytes;
    bytes = 0;
    return taken;
  }

  void resumeLater() {
    channel.post(new Packet.Resume(keys[subtask]));
  }

  /** Sends the first subtask the packet made for its key. Any thread may call it. */
  void tellFirst(IntFunction<Packet> packet) {
    channel.post(packet.apply(keys[0]));
  }

  /** Sends each other subtask the packet made for its key. */
  void tellOthers(IntFunction<Packet> packet) {
    for (int receiver = 0; receiver < keys.length; receiver++) {
      if (receiver != subtask) {
        channel.post(packet.apply(keys[receiver]));
      }
    }
  }
}
