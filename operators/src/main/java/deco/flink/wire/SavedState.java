package deco.flink.wire;

import deco.core.BadInputException;
import deco.core.binary.Binary;
import java.io.DataInput;
import java.io.IOException;
import java.util.List;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;

/**
 * The envelope of everything that deco puts into Flink's state: a format version, and then bytes of
 * our own. No class of ours is named in a savepoint, so classes are free to move.
 */
public final class SavedState {
  static final int VERSION = 1;

  public static final TypeSerializer<byte[]> SERIALIZER = BytePrimitiveArraySerializer.INSTANCE;

  private SavedState() {}

  public static byte[] pack(Binary.Writable content) throws IOException {
    return Binary.toBytes(
        out -> {
          out.writeInt(VERSION);
          content.write(out);
        });
  }

  /** Makes this the only entry of a subtask's list state. */
  public static void replace(ListState<byte[]> state, Binary.Writable content) throws Exception {
    state.update(List.of(pack(content)));
  }

  public static DataInput unpack(byte[] saved) throws IOException {
    DataInput in = Binary.from(saved);
    checkVersion(in.readInt());
    return in;
  }

  static void checkVersion(int version) {
    if (version != VERSION) {
      throw new BadInputException(
          "The saved state has format version "
              + version
              + ", and this release of deco reads version "
              + VERSION
              + ". Use a later release.");
    }
  }

  public static ListStateDescriptor<byte[]> list(String name) {
    return new ListStateDescriptor<>(name, SERIALIZER);
  }
}
