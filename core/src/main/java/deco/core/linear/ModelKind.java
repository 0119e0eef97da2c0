package deco.core.linear;

import deco.core.state.Binary;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The kinds of model, each with its tag in {@code model.json} and in saved state. */
public enum ModelKind {
  UNIT_BALL(0),
  STANDARDIZED(1),
  COMPOSITE(2);

  private final int code;

  ModelKind(int code) {
    this.code = code;
  }

  /** Returns the names that {@code model.json} gives to the model's {@link LinearModel#arrays}. */
  public List<String> arrayNames() {
    return switch (this) {
      case UNIT_BALL -> List.of("weights");
      case STANDARDIZED -> List.of("weights", "centres", "scales");
      case COMPOSITE ->
          List.of(
              "weights", "centres", "scales", "sparse_keys", "sparse_weights", "sparse_exponents");
    };
  }

  /**
   * Returns the length of the arrays for so many dense features. A model with a scaler has one more
   * entry, for the label.
   */
  public int arrayLength(int dimension) {
    return this == UNIT_BALL ? dimension : dimension + 1;
  }

  /** Makes a model that shares the arrays. */
  public LinearModel create(List<double[]> arrays) {
    return switch (this) {
      case UNIT_BALL -> new LinearModel.UnitBall(arrays.get(0));
      case STANDARDIZED ->
          new LinearModel.Standardized(
              arrays.get(0), new FeatureScaler(arrays.get(1), arrays.get(2)));
      case COMPOSITE ->
          new CompositeModel(
              arrays.get(0),
              new FeatureScaler(arrays.get(1), arrays.get(2)),
              new SparseRows(arrays.get(3), List.of(arrays.get(4)), List.of(arrays.get(5))));
    };
  }

  /** Writes the weights, then the kind, then the other arrays. */
  public static void write(DataOutput out, LinearModel model) throws IOException {
    List<double[]> arrays = model.arrays();
    Binary.writeDoubles(out, arrays.get(0));
    out.writeByte(model.kind().code);
    for (double[] array : arrays.subList(1, arrays.size())) {
      Binary.writeDoubles(out, array);
    }
  }

  public static LinearModel read(DataInput in) throws IOException {
    List<double[]> arrays = new ArrayList<>(List.of(Binary.readDoubles(in)));
    int code = in.readByte();
    ModelKind kind =
        Arrays.stream(values())
            .filter(known -> known.code == code)
            .findFirst()
            .orElseThrow(() -> new IOException("Damaged data: an unknown kind of model"));
    while (arrays.size() < kind.arrayNames().size()) {
      arrays.add(Binary.readDoubles(in));
    }
    return kind.create(arrays);
  }
}
