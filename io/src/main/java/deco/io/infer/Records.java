package deco.io.infer;

import deco.io.file.Lines;
import deco.io.file.Origin;
import deco.io.file.TextFile;
import deco.io.record.RecordDecoder;
import java.io.IOException;
import java.util.function.ObjLongConsumer;

/**
 * The values of a topic or the lines of a JSON file, which are the same each time that they are
 * read.
 *
 * @param isSample whether they are only the first, so that later ones may be different
 */
record Records(Origin origin, RecordDecoder decoder, boolean isSample, Values values) {
  /** Reads the records. */
  interface Values {
    /** Hands over each with its line or number. */
    void forEach(ObjLongConsumer<byte[]> consumer) throws IOException;
  }

  void forEach(ObjLongConsumer<byte[]> consumer) throws IOException {
    values.forEach(consumer);
  }

  static Records of(TextFile file, boolean isSample) {
    return new Records(file, RecordDecoder.PLAIN, isSample, consumer -> readLines(file, consumer));
  }

  private static void readLines(TextFile file, ObjLongConsumer<byte[]> consumer)
      throws IOException {
    try (Lines lines = file.lines()) {
      for (boolean isFirst = true; lines.nextFilled(); isFirst = false) {
        if (isFirst && lines.text().strip().matches("\\[.*|\\{")) {
          throw file.refusal(
              "line "
                  + lines.number()
                  + " starts a JSON array or document. Write one JSON object on each line.");
        }
        consumer.accept(lines.copy(), lines.number());
      }
    }
  }
}
