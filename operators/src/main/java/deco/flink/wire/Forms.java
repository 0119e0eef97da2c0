package deco.flink.wire;

import deco.core.Input;
import deco.core.Prediction;
import deco.core.Rejection;
import deco.core.Sample;
import deco.core.binary.Records;
import deco.core.metrics.Report;
import java.io.DataOutput;
import java.io.IOException;
import java.util.stream.Stream;

/** The Flink types of what flows into and out of the agents. */
public final class Forms {
  public static final Form<Sample> SAMPLE =
      new Form<>(Sample.class, Records::writeSample, Records::readSample);
  public static final Form<Rejection> REJECTION =
      new Form<>(Rejection.class, Records::writeRejection, Records::readRejection);
  public static final Form<Prediction> PREDICTION =
      new Form<>(Prediction.class, Records::writePrediction, Records::readPrediction);
  public static final Form<Report> REPORT = new Form<>(Report.class, Report::write, Report::read);
  public static final Form<Input> INPUT =
      new Form<>(
          Input.class,
          Forms::writeInput,
          in -> in.readBoolean() ? Records.readSample(in) : Records.readRejection(in));

  private Forms() {}

  private static void writeInput(DataOutput out, Input input) throws IOException {
    out.writeBoolean(input instanceof Sample);
    if (input instanceof Sample sample) {
      Records.writeSample(out, sample);
    } else {
      Records.writeRejection(out, (Rejection) input);
    }
  }

  /** Finds one of the forms that a user's job can put into its own state. */
  static Form<?> named(String name) throws IOException {
    return Stream.<Form<?>>of(SAMPLE, REJECTION, PREDICTION)
        .filter(form -> form.toString().equals(name))
        .findFirst()
        .orElseThrow(() -> new IOException("Saved state holds the unknown type " + name));
  }
}
