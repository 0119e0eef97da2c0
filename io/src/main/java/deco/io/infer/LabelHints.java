package deco.io.infer;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What a file's labels showed that the settings do not keep.
 *
 * @param positive the word, such as Yes, in which the label 1 is written
 * @param negative likewise for the label 0
 * @param classes the value for {@code classes}, if labels that are taken as amounts may be classes
 */
public record LabelHints(
    @Nullable String positive, @Nullable String negative, @Nullable String classes)
    implements Serializable {
  public static final LabelHints NONE = new LabelHints(null, null, null);
}
