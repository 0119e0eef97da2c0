import deco.core.CompressorPlugin;
import java.util.Arrays;

/** Sends the signs of the larger coordinates, and their mean size. The others become zero. */
public class Ternary implements CompressorPlugin {
  public String name() {
    return "ternary";
  }

  public void encode(double[] vector, long seed, Writer out) {
    double cut = Arrays.stream(vector).map(Math::abs).average().orElse(0) / 2;
    out.writeFloat(Arrays.stream(vector).map(Math::abs).filter(v -> v > cut).average().orElse(0));
    for (double value : vector) {
      boolean isKept = Math.abs(value) > cut;
      out.write(isKept ? 1 : 0, 1);
      if (isKept) {
        out.write(value < 0 ? 1 : 0, 1);
      }
    }
  }

  public void decode(Reader in, long seed, double[] vector) {
    double size = in.readFloat();
    for (int i = 0; i < vector.length; i++) {
      if (in.read(1) == 1) {
        vector[i] = in.read(1) == 1 ? -size : size;
      }
    }
  }
}
