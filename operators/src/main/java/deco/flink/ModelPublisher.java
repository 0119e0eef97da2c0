package deco.flink;

import deco.core.input.Settings;
import deco.core.metrics.MetricsAggregator;
import deco.core.model.ModelDocument;
import deco.core.plan.Network;
import deco.core.plan.RuntimeConfig;
import deco.flink.metrics.ResultPublisher;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Publishes the text of each {@code model.json}, and nothing else. */
record ModelPublisher(Settings settings) implements ResultPublisher<String> {
  @Override
  public void models(Network network, MetricsAggregator aggregator, Consumer<String> out) {
    List<Settings.Entry<?>> used = new ArrayList<>(network.used());
    used.addAll(settings.entries(RuntimeConfig.SETTINGS));
    out.accept(ModelDocument.of(used, network, aggregator).json());
  }
}
