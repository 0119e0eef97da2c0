package deco.core.linear;

import static java.util.Objects.requireNonNull;

import deco.core.paper.CodecWorkspace;
import deco.core.paper.Compressor;
import deco.core.paper.Graph;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes the learner for raw data. It runs under the paper's protocol, but the paper's theorem does
 * not cover it. {@link SharedScaler} brings rows to standard units, and {@link Bets} makes the
 * weights.
 *
 * @param dense how many features are gossiped in every round; any others are sparse
 * @param retention how many sparse features are kept; null under dense gossip
 * @param outputs how many scores a row gets
 */
public record AdaptiveLearnerFactory(
    StakeRule rule,
    int dense,
    @Nullable Retention retention,
    int outputs,
    SharingSchedule schedule,
    RoundingRule rounding)
    implements LearnerFactory {
  @Override
  public IntFunction<Learner> learners(
      Graph graph, Compressor compressor, Task task, int dimension, HeapBudget budget) {
    CodecWorkspace columns = new CodecWorkspace(compressor, dense + 1);
    CodecWorkspace gains = new CodecWorkspace(compressor, Stakes.GAINS);
    StandardRow row = new StandardRow();
    SparseRow[] sparseRows =
        Stream.generate(SparseRow::new)
            .limit(retention != null ? outputs : 0)
            .toArray(SparseRow[]::new);
    return agent -> {
      Bets[] bets =
          Stream.generate(
                  () ->
                      new Bets(
                          rule.stakes(
                              task.classifies(), graph.degree(agent) == 0 ? 1 : graph.size()),
                          columns,
                          gains))
              .limit(outputs)
              .toArray(Bets[]::new);
      SharedScaler scaler = new SharedScaler(graph, agent, columns, schedule, rounding);
      SparseBets[] sparse = new SparseBets[sparseRows.length];
      Arrays.setAll(
          sparse,
          output ->
              new SparseBets(
                  bets[output],
                  new SparseSums(graph, agent, dimension, budget, requireNonNull(retention)),
                  sparseRows[output]));
      return new AdaptiveLearner(task, graph, agent, bets, sparse, scaler, row);
    };
  }

  /** The state that the evaluator sees is the weights, so disagreement is from their mean. */
  @Override
  public void bet(long round, double[] state, double[] weights) {
    System.arraycopy(state, 0, weights, 0, weights.length);
  }

  @Override
  public boolean gossipsIn(long round) {
    return schedule.hasMessage(round);
  }

  @Override
  public long messageBits(Compressor compressor, int dimension, long round) {
    long column = compressor.bits(dimension + 1);
    return outputs * ((schedule.hasSquares(round) ? 3 : 2) * column + compressor.bits(Stakes.GAINS))
        + (schedule.hasScaler(round) ? Integer.SIZE + 2 * column : 0);
  }
}
