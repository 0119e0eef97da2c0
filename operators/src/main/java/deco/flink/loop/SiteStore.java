package deco.flink.loop;

import deco.core.BadInputException;
import deco.core.input.Texts;
import deco.core.sites.SiteConfig;
import deco.core.sites.SiteMemory;
import deco.core.state.VersionedInput;
import deco.flink.wire.SavedState;
import java.util.Iterator;
import java.util.List;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.jspecify.annotations.Nullable;

/**
 * The {@link SiteMemory}'s place in Flink's state. The first subtask saves it, and all restore its
 * offsets.
 */
final class SiteStore {
  private final ListState<byte[]> state;
  private final boolean isFirst;
  private @Nullable SiteMemory memory;
  private byte @Nullable [] saved;

  /**
   * Refuses the state of a site with another name, whose messages this job would take for a peer's
   * and count twice.
   */
  SiteStore(
      StateInitializationContext context,
      boolean isFirst,
      boolean isResumed,
      @Nullable SiteConfig site)
      throws Exception {
    this.isFirst = isFirst;
    state = context.getOperatorStateStore().getUnionListState(SavedState.list("site"));
    Iterator<byte[]> entries = state.get().iterator();
    if (entries.hasNext()) {
      memory = SiteMemory.read(SavedState.unpack(entries.next()), isFirst);
    } else if (site != null) {
      memory =
          site.first() == null || isResumed
              ? SiteMemory.empty(site.name())
              : SiteMemory.read(VersionedInput.current(site.first()), isFirst);
    }
    if (memory != null && site != null && !memory.site().equals(site.name())) {
      throw new BadInputException(
          "The saved state does not fit the settings: site was "
              + Texts.quote(memory.site())
              + " and is now "
              + Texts.quote(site.name())
              + ". Resume with the earlier name, or start with new state.");
    }
  }

  /**
   * Returns the memory to start with. A job that has left its sites keeps what it had heard of
   * them.
   */
  @Nullable SiteMemory memory() {
    return memory;
  }

  /** Saves the memory, or if there is no newer one that which the job started with. */
  @SuppressWarnings(
      "ReferenceEquality") // Each merge makes a new object, and most checkpoints see none.
  void save(@Nullable SiteMemory newer) throws Exception {
    if (newer != null && newer != memory) {
      memory = newer;
      saved = null;
    }
    if (isFirst && memory != null && saved == null) {
      saved = SavedState.pack(memory::write);
    }
    state.update(saved == null ? List.of() : List.of(saved));
  }
}
