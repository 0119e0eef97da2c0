package deco.flink.loop;

import deco.core.agent.WindowSchedule;
import deco.core.input.Limits;
import deco.core.paper.Message;
import deco.core.sites.PeerOffsets;
import deco.core.sites.SiteSums;
import deco.core.state.Binary;
import deco.flink.wire.BinaryTypeInfo;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;

/** A record on the loop, from one subtask of the agent operator to another or to itself. */
sealed interface Packet {
  /** Returns a key that the receiving subtask owns. */
  int key();

  /** Messages of agents that have a neighbour in the receiving subtask. */
  record Gossip(int key, List<Message> messages) implements Packet {}

  /** Gives the id of a subtask's {@link DirectChannel}. */
  record Opened(int key, int subtask, UUID channel) implements Packet {}

  /** Tells a subtask to continue work that it interrupted to let other records through. */
  record Resume(int key) implements Packet {}

  /** Says that a subtask's samples have ended, and how many rounds they need. */
  record Ended(int key, int subtask, long rounds) implements Packet {}

  /** Says what a subtask wants of the sources. */
  record Wants(int key, int subtask, Demand demand) implements Packet {}

  /** Says which windows of event time a subtask has closed. */
  record Closed(int key, WindowSchedule.Closing closing) implements Packet {}

  /** A packet of the exchange between sites, for {@link SiteDriver}. */
  sealed interface OfSite extends Packet {}

  /**
   * Asks a subtask for its agents' sums. To the first subtask, it only says that its exchange has
   * something to do.
   */
  record SumsWanted(int key) implements OfSite {}

  /** A subtask's share of the site's sums. After its last, it gives no more. */
  record Sums(int key, int subtask, boolean isLast, long sampleBytes, SiteSums sums)
      implements OfSite {}

  /** What the agents are to add to their sums from now on. */
  record Offsets(int key, PeerOffsets offsets) implements OfSite {}

  BinaryTypeInfo<Packet> TYPE = new BinaryTypeInfo<>(Packet.class, Packet::write, Packet::read);

  private static void write(DataOutput out, Packet packet) throws IOException {
    out.writeInt(packet.key());
    if (packet instanceof Gossip gossip) {
      out.writeByte(0);
      out.writeInt(gossip.messages().size());
      for (Message message : gossip.messages()) {
        message.write(out);
      }
    } else if (packet instanceof Ended ended) {
      out.writeByte(1);
      out.writeInt(ended.subtask());
      out.writeLong(ended.rounds());
    } else if (packet instanceof Wants wants) {
      out.writeByte(2);
      out.writeInt(wants.subtask());
      wants.demand().write(out);
    } else if (packet instanceof Closed closed) {
      out.writeByte(4);
      closed.closing().write(out);
    } else if (packet instanceof SumsWanted) {
      out.writeByte(5);
    } else if (packet instanceof Sums share) {
      out.writeByte(6);
      out.writeInt(share.subtask());
      out.writeBoolean(share.isLast());
      out.writeLong(share.sampleBytes());
      share.sums().write(out);
    } else if (packet instanceof Offsets offsets) {
      out.writeByte(7);
      offsets.offsets().write(out);
    } else if (packet instanceof Opened opened) {
      out.writeByte(8);
      out.writeInt(opened.subtask());
      out.writeLong(opened.channel().getMostSignificantBits());
      out.writeLong(opened.channel().getLeastSignificantBits());
    } else {
      out.writeByte(3);
    }
  }

  private static Packet read(DataInput in) throws IOException {
    int key = in.readInt();
    return switch (in.readByte()) {
      case 0 -> new Gossip(key, readMessages(in));
      case 1 -> new Ended(key, in.readInt(), in.readLong());
      case 2 -> new Wants(key, in.readInt(), Demand.read(in));
      case 3 -> new Resume(key);
      case 4 -> new Closed(key, WindowSchedule.Closing.read(in));
      case 5 -> new SumsWanted(key);
      case 6 -> new Sums(key, in.readInt(), in.readBoolean(), in.readLong(), SiteSums.read(in));
      case 7 -> new Offsets(key, Objects.requireNonNull(PeerOffsets.read(in)));
      case 8 -> new Opened(key, in.readInt(), new UUID(in.readLong(), in.readLong()));
      default -> throw new IOException("Damaged data: an unknown kind of packet");
    };
  }

  private static List<Message> readMessages(DataInput in) throws IOException {
    int count = Binary.readLength(in, 4 * Limits.AGENTS);
    List<Message> messages = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      messages.add(Message.read(in));
    }
    return messages;
  }
}
