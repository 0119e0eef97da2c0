package deco.core.ensemble;

import deco.core.Sample;
import deco.core.engine.SeriesTime;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;

/** Follows where a series stands in time, which says how far ahead a row is. */
interface Clock {
  /** A clock that does not move, for a model that makes no difference between distances. */
  Clock STILL =
      new Clock() {
        private final SeriesTime start = SeriesTime.start(null);

        @Override
        public SeriesTime now() {
          return start;
        }

        @Override
        public void advance(Sample row) {}

        @Override
        public boolean showsOrder() {
          return false;
        }

        @Override
        public void write(DataOutput out) {}

        @Override
        public void read(DataInput in) {}
      };

  SeriesTime now();

  /** Moves to a row whose label has been learned. */
  void advance(Sample row);

  /** Returns whether the rows have times, or the latest labels a period. */
  boolean showsOrder();

  void write(DataOutput out) throws IOException;

  void read(DataInput in) throws IOException;
}
