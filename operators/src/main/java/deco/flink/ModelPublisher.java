package deco.flink;

import deco.core.Rejection;
import deco.core.export.ModelDocument;
import deco.core.metrics.Ledger;
import deco.core.network.Network;
import deco.flink.observer.Publisher;
import java.util.function.Consumer;

/** Publishes the text of each {@code model.json}, and nothing else. */
record ModelPublisher() implements Publisher<String> {
  @Override
  public void models(Network network, Ledger ledger, Consumer<String> out) {
    out.accept(ModelDocument.of(network.usedByKey(), network, ledger).json());
  }

  @Override
  public void rejection(Rejection rejection, Consumer<String> out) {}

  @Override
  public void milestone(Ledger ledger, int index, Consumer<String> out) {}

  @Override
  public void latest(Ledger ledger, Consumer<String> out) {}

  @Override
  public void end(Network network, Ledger ledger, Consumer<String> out) {}
}
