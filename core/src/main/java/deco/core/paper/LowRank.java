package deco.core.paper;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.SingularValueDecomposition_F64;

/**
 * The best approximation of rank k to v as an a×b matrix M, filled by rows and padded with zeros,
 * where a = ⌊√d⌋ and b = ⌈d/a⌉. For each of the leading left singular vectors u, a message holds u
 * and then uᵀM, as 32-bit floats.
 */
record LowRank(int k) implements Sparsifier {
  static int rows(int dimension) {
    return (int) Math.sqrt(dimension);
  }

  private static int columns(int dimension) {
    return (dimension + rows(dimension) - 1) / rows(dimension);
  }

  @Override
  public int parts(int dimension) {
    return rows(dimension);
  }

  @Override
  public Codec codec(int dimension) {
    return new Factors(kept(dimension), rows(dimension), columns(dimension));
  }

  @Override
  public long bits(int dimension) {
    return 32L * kept(dimension) * (rows(dimension) + columns(dimension));
  }

  @Override
  public Compressor keeping(int parts) {
    return new LowRank(parts);
  }

  private static final class Factors implements Codec {
    private final int rank;
    private final DMatrixRMaj matrix;
    private final DMatrixRMaj input;
    private final DMatrixRMaj singularVectors;
    private final SingularValueDecomposition_F64<DMatrixRMaj> svd;
    private final double[] left;
    private final double[] right;
    private final double[] decoded;

    Factors(int rank, int rows, int columns) {
      this.rank = rank;
      matrix = new DMatrixRMaj(rows, columns);
      input = new DMatrixRMaj(rows, columns);
      singularVectors = new DMatrixRMaj(rows, rows);
      svd = DecompositionFactory_DDRM.svd(rows, columns, true, false, true);
      left = new double[rows];
      right = new double[columns];
      decoded = new double[rows * columns];
    }

    @Override
    public void encode(double[] vector, long messageSeed, BitWriter out) {
      System.arraycopy(vector, 0, matrix.data, 0, vector.length);
      CommonOps_DDRM.divide(
          matrix, Math.max(CommonOps_DDRM.elementMaxAbs(matrix), Double.MIN_NORMAL), input);
      if (!svd.decompose(input)) {
        throw new IllegalStateException("The singular value decomposition did not converge");
      }
      svd.getU(singularVectors, false);
      double[] singularValues = svd.getSingularValues();
      Arrays.fill(decoded, 0);
      for (int r = 0; r < rank; r++) {
        int largest = 0;
        for (int i = 1; i < left.length; i++) {
          largest = singularValues[i] > singularValues[largest] ? i : largest;
        }
        singularValues[largest] = -1;
        for (int i = 0; i < left.length; i++) {
          left[i] = out.writeFloat(singularVectors.get(i, largest));
        }
        for (int j = 0; j < right.length; j++) {
          double sum = 0;
          for (int i = 0; i < left.length; i++) {
            sum += left[i] * matrix.get(i, j);
          }
          right[j] = out.writeFloat(sum);
        }
        addOuterProduct();
      }
      System.arraycopy(decoded, 0, vector, 0, vector.length);
    }

    @Override
    public void addTo(BitReader in, long messageSeed, double weight, double[] target) {
      Arrays.fill(decoded, 0);
      for (int r = 0; r < rank; r++) {
        Arrays.setAll(left, i -> in.readFloat());
        Arrays.setAll(right, j -> in.readFloat());
        addOuterProduct();
      }
      for (int i = 0; i < target.length; i++) {
        target[i] += weight * decoded[i];
      }
    }

    private void addOuterProduct() {
      for (int i = 0; i < left.length; i++) {
        for (int j = 0; j < right.length; j++) {
          decoded[i * right.length + j] += left[i] * right[j];
        }
      }
    }
  }
}
