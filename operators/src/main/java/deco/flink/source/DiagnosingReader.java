package deco.flink.source;

/** A source reader that can tell why no records or no labels come from it. */
public interface DiagnosingReader {
  /** Returns whether records may be there that the reader cannot give now, which is no silence. */
  boolean isBlocked();

  /** Returns why records that are there have not been read for seconds, or an empty string. */
  String outage();

  /** Returns why the records have stopped having labels, or an empty string. */
  String lostLabel();
}
