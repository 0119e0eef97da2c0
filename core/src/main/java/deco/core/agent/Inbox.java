package deco.core.agent;

import static java.util.Objects.requireNonNull;

import deco.core.paper.Message;
import org.jspecify.annotations.Nullable;

/** Neighbours' messages for two substeps in a row, told apart by the parity of the substep. */
final class Inbox {

  private final @Nullable Message[] messages;
  private int evenCount;
  private int oddCount;

  Inbox(int slots) {

    messages = new Message[2 * slots];
  }

  int slots() {
    return messages.length / 2;
  }

  void put(int slot, Message message) {
    int parity = (int) message.substep() & 1;
    if (messages[2 * slot + parity] == null) {
      messages[2 * slot + parity] = message;
      evenCount += 1 - parity;
      oddCount += parity;
    }
  }

  Message take(long substep, int slot) {
    int parity = (int) substep & 1;
    Message message = requireNonNull(messages[2 * slot + parity]);
    messages[2 * slot + parity] = null;
    evenCount -= 1 - parity;
    oddCount -= parity;
    return message;
  }

  boolean isFull(long substep) {
    return count(substep) == slots();
  }

  boolean isEmpty(long substep) {
    return count(substep) == 0;
  }

  private int count(long substep) {
    return (substep & 1) == 0 ? evenCount : oddCount;
  }
}
