package deco.io.infer;

import deco.core.input.Settings;
import deco.io.file.Format;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/**
 * How a file or a topic is to be read and learned.
 *
 * @param description the user's settings with the planner's choices. Models and state record these,
 *     so a resumed job makes its {@code Pipeline} in the same way as a new one.
 * @param rows about how many rows there are
 * @param notes what the user should know of the choices
 * @param isSettled whether more rows could change this only by rows that it refuses
 */
record Plan(
    Format format,
    Settings description,
    long rows,
    List<String> notes,
    boolean isSettled,
    LabelHints labels)
    implements Serializable {
  /** Returns this plan with earlier notes before its own. What needed a note is not settled. */
  Plan after(List<String> earlier) {
    return new Plan(
        format,
        description,
        rows,
        Stream.concat(earlier.stream(), notes.stream()).toList(),
        isSettled && earlier.isEmpty(),
        labels);
  }
}
