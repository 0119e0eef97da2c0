package deco.io.infer;

import deco.core.input.Cells;
import deco.core.plan.Schema;
import deco.core.rows.Row;
import deco.io.file.Libsvm;
import deco.io.file.LibsvmParser;
import deco.io.file.Lines;
import deco.io.file.TextFile;
import java.io.IOException;

/** The indices and the labels of a LIBSVM file. */
final class LibsvmProfile extends Profile {
  /** How many pairs of index and value there are. */
  long entries;

  /** The largest index, or -1. */
  int largest = -1;

  /** The first line that has an index 0, or 0 if none has. */
  long zeroLine;

  /** Reads through the file. Only a line that would change the least or largest index is parsed. */
  LibsvmProfile(TextFile file, Schema widest, boolean keepsLabels) throws IOException {
    super(file, false, Caps.NONE);
    try (Lines lines = file.lines()) {
      LibsvmParser parser = new LibsvmParser(lines, new Row(widest), new Libsvm(0, false));
      while (parser.next()) {
        rows++;
        if (keepsLabels) {
          parser.labelText().filter(label -> Cells.mark(label) != null).ifPresent(labels::add);
        }
        if (hasIndexOutside(lines, zeroLine > 0 ? 0 : 1) && parser.parses()) {
          largest = Math.max(largest, parser.largest());
          zeroLine = zeroLine == 0 && parser.least() == 0 ? lines.number() : zeroLine;
        }
      }
    }
  }

  /** Also adds the line's number of pairs to {@code entries}. */
  private boolean hasIndexOutside(Lines lines, int least) {
    boolean isOutside = false;
    byte[] bytes = lines.bytes();
    int start = lines.start();
    for (int colon = lines.find(':', start);
        colon < lines.end();
        colon = lines.find(':', colon + 1)) {
      long index = 0;
      long unit = 1;
      for (int j = colon - 1;
          j >= start && LibsvmParser.isDigit(bytes[j]) && unit < 1_000_000_000_000L;
          j--, unit *= 10) {
        index += (bytes[j] - '0') * unit;
      }
      entries++;
      isOutside |= unit > 1 && (index < least || index > largest);
    }
    return isOutside;
  }
}
