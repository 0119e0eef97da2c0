package deco.flink.wire;

import static java.util.Objects.requireNonNull;

import deco.core.state.VersionedInput;
import java.io.IOException;
import java.util.Objects;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSchemaCompatibility;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/**
 * Records which of deco's types a user's own state holds, and in which format version. Savepoints
 * name this class, so it must keep its name and its package.
 */
public final class FormSnapshot<T> implements TypeSerializerSnapshot<T> {
  private @Nullable BinaryTypeInfo<T> form;

  /** For Flink, which then calls {@link #readSnapshot}. */
  public FormSnapshot() {}

  FormSnapshot(BinaryTypeInfo<T> form) {
    this.form = form;
  }

  @Override
  public int getCurrentVersion() {
    return VersionedInput.CURRENT_VERSION;
  }

  @Override
  public void writeSnapshot(DataOutputView out) throws IOException {
    out.writeUTF(requireNonNull(form).toString());
  }

  @Override
  @SuppressWarnings("unchecked") // Flink compares the restored form with the job's before any use.
  public void readSnapshot(int version, DataInputView in, ClassLoader loader) throws IOException {
    // Each record's flags say which fields it has, so one reader serves every known version.
    VersionedInput.requireKnown(version);
    form = (BinaryTypeInfo<T>) BinaryTypes.named(in.readUTF());
  }

  @Override
  public TypeSerializer<T> restoreSerializer() {
    return new BinaryTypeInfo.Serializer<>(requireNonNull(form));
  }

  @Override
  public TypeSerializerSchemaCompatibility<T> resolveSchemaCompatibility(
      TypeSerializerSnapshot<T> earlier) {
    return earlier instanceof FormSnapshot<T> saved && Objects.equals(saved.form, form)
        ? TypeSerializerSchemaCompatibility.compatibleAsIs()
        : TypeSerializerSchemaCompatibility.incompatible();
  }
}
