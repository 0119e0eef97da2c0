package deco.flink.wire;

import deco.core.state.Binary;
import deco.core.state.VersionedInput;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;

/**
 * The envelope of everything that deco puts into Flink's state: a format version, and then deco's
 * own bytes. It names no class, so classes can be renamed and moved.
 */
public final class SavedState {

  public static final TypeSerializer<byte[]> SERIALIZER = BytePrimitiveArraySerializer.INSTANCE;

  private SavedState() {}

  public static byte[] pack(Binary.Writable content) throws IOException {
    return Binary.toBytes(
        out -> {
          out.writeInt(VersionedInput.CURRENT_VERSION);
          content.write(out);
        });
  }

  /** Makes this the only entry of a subtask's list state. */
  public static void replace(ListState<byte[]> state, Binary.Writable content) throws Exception {
    state.update(List.of(pack(content)));
  }

  /** Returns the content, which knows the version that it was saved in. */
  public static VersionedInput unpack(byte[] saved) throws IOException {
    InputStream bytes = new ByteArrayInputStream(saved);
    return new VersionedInput(bytes, new DataInputStream(bytes).readInt());
  }

  public static ListStateDescriptor<byte[]> list(String name) {
    return new ListStateDescriptor<>(name, SERIALIZER);
  }
}
