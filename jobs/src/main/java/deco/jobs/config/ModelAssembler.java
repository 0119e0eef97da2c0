package deco.jobs.config;

import static java.util.Objects.requireNonNull;

import deco.core.BadInputException;
import deco.core.input.Encodings;
import deco.core.model.ModelFile;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Makes the newest model from the records of a models topic. */
public final class ModelAssembler {
  private final String name;
  private final ModelParts parts = new ModelParts();

  /** The documents that have come and are not yet read. A whole model replaces all before it. */
  private final ArrayDeque<ModelParts.Document> unread = new ArrayDeque<>();

  private @Nullable ModelFile model;

  /** The number of the changes that can follow, or 0 if only a whole model can. */
  private int nextChange;

  /** {@code name} says in a refusal which model it was. */
  public ModelAssembler(String name) {
    this.name = name;
  }

  /** Takes the topic's next record. */
  public void add(byte[] record) throws IOException {
    ModelParts.Document document = parts.add(record).orElse(null);
    if (document == null) {
      return;
    }
    if (document.change() == 0) {
      unread.clear();
    } else if (document.change() != nextChange) {
      // Compaction has removed what came between, so a later whole model follows.
      nextChange = 0;
      return;
    }
    unread.add(document);
    nextChange = document.change() + 1;
  }

  /** Returns the newest model, if it has changed since the last call. */
  public Optional<ModelFile> take() throws IOException {
    if (unread.isEmpty()) {
      return Optional.empty();
    }
    try {
      while (!unread.isEmpty()) {
        String json = Encodings.decode(unread.element().bytes());
        model =
            unread.remove().change() == 0
                ? ModelFile.parse(json, name)
                : requireNonNull(model).withChanges(json, name);
      }
    } catch (IOException | BadInputException e) {
      unread.clear();
      nextChange = 0;
      throw e;
    }
    return Optional.ofNullable(model);
  }
}
