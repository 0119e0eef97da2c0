package deco.core.metrics;

import deco.core.Sample;
import deco.core.linear.Task;
import deco.core.metrics.Report.Observation;
import deco.core.paper.Vectors;
import deco.core.plan.Network;
import java.util.List;

/**
 * Sums the two measures that need all models and samples in one place: the network loss Σ_t (1/N)
 * Σ_n ℓ̄_t(x_n,t), and the disagreement Σ_t (1/N) Σ_n ‖x_n,t − y_t‖, where y_t is the model of the
 * mean state.
 */
final class Evaluator {
  private final Network network;
  private final Task task;
  private double networkLoss;
  private double disagreement;

  Evaluator(Network network) {
    this.network = network;
    task = Task.of(network.loss());
  }

  /** Adds one round, given every agent's observation of it. */
  void add(List<Observation> round) {
    double[] central = new double[round.get(0).model().weights().length];
    network
        .learnerFactory()
        .bet(
            round.get(0).round(),
            Vectors.mean(round.stream().map(Observation::state).toList()),
            central);
    double[] scores = new double[task.outputs()];
    double loss = 0;
    double distance = 0;
    for (Observation owner : round) {
      distance += Vectors.distance(owner.model().weights(), central);
      for (Sample sample : owner.samples()) {
        double sum = 0;
        for (Observation player : round) {
          player.model().score(sample, scores);
          sum += task.loss(scores, sample.label());
        }
        loss += sum / owner.samples().size();
      }
    }
    networkLoss += loss / round.size() / round.size();
    disagreement += distance / round.size();
  }

  Progress progress(Totals totals) {
    return new Progress(totals, networkLoss, disagreement);
  }

  void resume(Progress saved) {
    networkLoss = saved.networkLoss();
    disagreement = saved.disagreement();
  }
}
