package deco.core.engine;

import deco.core.linear.HeapBudget;
import deco.core.linear.Learner;
import deco.core.linear.LearnerFactory;
import deco.core.linear.Task;
import deco.core.paper.Compressor;
import deco.core.paper.Graph;
import java.util.function.IntFunction;

/**
 * What engines are told of the job that runs them.
 *
 * @param gossips whether there are several agents, and they have a graph
 * @param isSite whether the job began as a site
 * @param delaysLabels whether labels are held back to test a delay, so that none is known early
 */
public record EngineSetup(
    Task task,
    Graph graph,
    boolean gossips,
    boolean isSite,
    Compressor compressor,
    LearnerFactory linear,
    int dimension,
    int denseFeatures,
    long seed,
    SeriesLimits series,
    boolean delaysLabels) {

  /** The directories of the class path's jars take about so much of any heap. */
  private static final long LIBRARY_BYTES = 8 << 20;

  /** Returns a budget for one thread's sparse features. Each agent must add its share. */
  public HeapBudget newBudget() {
    return new HeapBudget(Runtime.getRuntime().maxMemory() - LIBRARY_BYTES, series.agentsInJvm());
  }

  /** Returns a function from an agent to its linear learner on the job's graph. */
  public IntFunction<Learner> learners() {
    HeapBudget budget = newBudget();
    IntFunction<Learner> learners = linear.learners(graph, compressor, task, dimension, budget);
    return agent -> {
      Learner learner = learners.apply(agent);
      budget.addAgent();
      return learner;
    };
  }

  /** Returns the length of one linear learner's message in a round. */
  public long linearBits(long round, boolean isCompressed) {
    return isCompressed
        ? linear.messageBits(compressor, denseFeatures, round)
        : linear.messageBits(Compressor.NONE, dimension, round);
  }

  /** Returns how many rows an agent's own series keeps for the report. */
  public int loggedRows() {
    return SeriesLog.rowsForOneOf(graph.size());
  }
}
