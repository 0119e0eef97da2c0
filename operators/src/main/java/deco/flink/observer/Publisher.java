package deco.flink.observer;

import deco.core.Rejection;
import deco.core.metrics.Ledger;
import deco.core.network.Network;
import java.io.Serializable;
import java.util.function.Consumer;

/** Turns what the {@link Observer} knows into output records. */
public interface Publisher<T> extends Serializable {
  void rejection(Rejection rejection, Consumer<T> out);

  /** Publishes an entry of the ledger's history, which every run of the same input reproduces. */
  void milestone(Ledger ledger, int index, Consumer<T> out);

  /** Publishes the latest totals. */
  void latest(Ledger ledger, Consumer<T> out);

  /** Publishes the models in the ledger. */
  void models(Network network, Ledger ledger, Consumer<T> out);

  /** Publishes the result of a run whose input has ended. */
  void end(Network network, Ledger ledger, Consumer<T> out);
}
