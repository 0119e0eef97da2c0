package deco.core.agent;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * How learning passes from one job to the next: the setting {@code start-from}.
 *
 * @param start what the agents of a new job begin with, or null
 * @param exports whether agents report what they have learned with their models, for a later job
 */
public record StateTransfer(@Nullable StartingPoint start, boolean exports)
    implements Serializable {
  public static final StateTransfer NONE = new StateTransfer(null, false);
}
