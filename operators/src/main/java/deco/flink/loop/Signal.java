package deco.flink.loop;

import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/** Wakes one waiting thread. Flink may ask for its future twice, and must get the same one. */
final class Signal {
  private volatile CompletableFuture<Void> future = CompletableFuture.completedFuture(null);

  void raise() {
    future.complete(null);
  }

  /** Returns a future that is done if the condition holds, or else at the next raise. */
  CompletableFuture<Void> when(BooleanSupplier condition) {
    CompletableFuture<Void> current = future;
    if (current.isDone()) {
      current = new CompletableFuture<>();
      future = current;
    }
    // Checked after the future is in place, so that no raise can fall between the two.
    if (condition.getAsBoolean()) {
      current.complete(null);
    }
    return current;
  }
}
