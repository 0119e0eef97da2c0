package deco.core.agent;

import deco.core.engine.SeriesTable;

/** Lets the tests of other packages look into a simulator. */
public final class Agents {
  private Agents() {}

  public static SeriesTable<?> series(Simulator simulator, int agent) {
    return simulator.group().agent(agent).series();
  }
}
