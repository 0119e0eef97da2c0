package deco.io.record;

import deco.core.BadInputException;
import deco.core.model.ScoredRow;
import deco.core.model.Scorer;
import deco.core.rows.Row;

/** Reads JSON records and scores them. For one thread. */
public final class ScoringReader {
  private final Row row;
  private final RecordParser parser;

  public ScoringReader(Scorer scorer) {
    row = scorer.newRow();
    parser = new RecordParser(row, RecordDecoder.PLAIN, unlisted -> {});
  }

  /** Scores the next record of a request, or throws a {@link BadInputException} with the reason. */
  public ScoredRow score(byte[] record, Scorer.Request request) {
    if (!parser.fill(record, 0, record.length)) {
      throw new BadInputException(
          "the record is empty, a delete or a tombstone, and has no row to score");
    }
    return request.score(row);
  }
}
