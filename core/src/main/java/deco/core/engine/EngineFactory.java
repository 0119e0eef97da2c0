package deco.core.engine;

import java.io.Serializable;
import java.util.List;
import java.util.function.IntFunction;

/** One kind of {@link Engine}: it makes the live ones, and opens what they have exported. */
public interface EngineFactory extends Serializable {
  /**
   * Returns a function from an agent to its engine. They share scratch space, so use one thread.
   */
  IntFunction<Engine> engines(EngineSetup setup);

  /** Opens the agents' exported models. There are none if they were left out to fit a record. */
  Forecaster.Loader open(List<AgentModel> models);

  /** Returns the length of an agent's message in a round, without sparse features. */
  default long messageBits(EngineSetup setup, long round, boolean isCompressed) {
    return setup.linearBits(round, isCompressed);
  }

  /** Returns the length of {@link SharedState#pooled}. */
  default int pooledLength() {
    return 0;
  }
}
