package deco.jobs.config;

import deco.core.input.Value;
import java.io.File;
import org.apache.flink.core.fs.Path;

/** The setting {@code state}: an absolute local path, or a URI of one of Flink's file systems. */
public record StateLocation(String text, boolean isUri) {
  /** Starts the name of the file that records the last completed checkpoint. */
  public static final String COMPLETED = "completed-";

  static StateLocation parse(Value value) {
    return value.text().matches("\\w{2,}:/.*")
        ? new StateLocation(value.text(), true)
        : new StateLocation(value.path().toAbsolutePath().normalize().toString(), false);
  }

  public Path root() {
    return isUri ? new Path(text) : new Path(new File(text).toURI());
  }

  /** Returns a path for a local directory, and a URI for any other. */
  public static String describe(Path root) {
    return "file".equals(root.toUri().getScheme()) ? root.getPath() : root.toString();
  }
}
