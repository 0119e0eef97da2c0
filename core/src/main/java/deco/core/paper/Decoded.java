package deco.core.paper;

import org.jspecify.annotations.Nullable;

/**
 * What a part of a message decodes to, kept beside its bits. The sender knows it anyway, so a
 * reader in the same thread need not work it out again. It is never sent or saved.
 */
public final class Decoded {
  final double[] values;
  final int start;
  final int end;
  @Nullable Decoded next;

  Decoded(double[] values, int start, int end) {
    this.values = values;
    this.start = start;
    this.end = end;
  }
}
