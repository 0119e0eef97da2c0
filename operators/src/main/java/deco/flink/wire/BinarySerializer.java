package deco.flink.wire;

import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/** Serializes by a {@link BinaryTypeInfo}. */
final class BinarySerializer<T> extends TypeSerializer<T> {
  private static final long serialVersionUID = 1;

  private final BinaryTypeInfo<T> form;

  BinarySerializer(BinaryTypeInfo<T> form) {
    this.form = form;
  }

  @Override
  public void serialize(T value, DataOutputView out) throws IOException {
    form.writer.write(out, value);
  }

  @Override
  public T deserialize(DataInputView in) throws IOException {
    return form.reader.read(in);
  }

  @Override
  public T deserialize(T reuse, DataInputView in) throws IOException {
    return deserialize(in);
  }

  @Override
  public boolean isImmutableType() {
    return true;
  }

  @Override
  public TypeSerializer<T> duplicate() {
    return this;
  }

  /** Flink asks for an instance only to fill it again, which an immutable value cannot be. */
  @Override
  public @Nullable T createInstance() {
    return null;
  }

  @Override
  public T copy(T value) {
    return value;
  }

  @Override
  public T copy(T value, T reuse) {
    return value;
  }

  @Override
  public void copy(DataInputView in, DataOutputView out) throws IOException {
    serialize(deserialize(in), out);
  }

  @Override
  public int getLength() {
    return -1;
  }

  @Override
  public TypeSerializerSnapshot<T> snapshotConfiguration() {
    return new FormSnapshot<>(form);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof BinarySerializer<?> serializer && serializer.form.equals(form);
  }

  @Override
  public int hashCode() {
    return form.hashCode();
  }
}
