package deco.core.input;

import deco.core.Input;
import deco.core.Sample;
import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A finite sequence of records that is the same each time it is opened, on any machine. */
@FunctionalInterface
public interface ReplayableInput extends Serializable {
  Cursor open() throws IOException;

  /** Reads the records in order. */
  interface Cursor extends Closeable {
    /** Returns the next record, or null at the end. */
    @Nullable Input next() throws IOException;

    /**
     * Returns about how many bytes the records so far took, or 0 if they were not read from
     * anywhere.
     */
    default long bytesRead() {
      return 0;
    }

    @Override
    default void close() throws IOException {}
  }

  /** Hands every record to the consumer. */
  default void forEach(Consumer<Input> consumer) {
    try (Cursor cursor = open()) {
      for (Input input = cursor.next(); input != null; input = cursor.next()) {
        consumer.accept(input);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Reads all labelled samples into memory. */
  default List<Sample> samples() {
    List<Sample> samples = new ArrayList<>();
    forEach(
        input -> {
          if (input instanceof Sample sample && sample.isLabelled()) {
            samples.add(sample);
          }
        });
    return samples;
  }
}
