package deco.core.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Tells how a text file is encoded from its first bytes. */
public final class Encodings {
  private static final int HEAD = 4;

  private Encodings() {}

  /**
   * Steps over a byte-order mark, and returns the encoding that it or the zeros of UTF-16 show.
   * Returns null if the start of the text shows none. The stream must support marks.
   */
  public static @Nullable Charset sniff(InputStream in) throws IOException {
    in.mark(HEAD);
    byte[] head = in.readNBytes(HEAD);
    in.reset();
    for (String name : List.of("UTF-32LE", "UTF-32BE", "UTF-8", "UTF-16LE", "UTF-16BE")) {
      Charset charset = Charset.forName(name);
      byte[] mark = "\uFEFF".getBytes(charset);
      if (head.length >= mark.length && Arrays.equals(head, 0, mark.length, mark, 0, mark.length)) {
        in.skipNBytes(mark.length);
        return charset;
      }
    }
    if (head.length == HEAD && head[0] != 0 && head[1] == 0 && head[3] == 0) {
      return StandardCharsets.UTF_16LE;
    }
    return head.length == HEAD && head[0] == 0 && head[1] != 0 && head[2] == 0
        ? StandardCharsets.UTF_16BE
        : null;
  }

  /** Reads the whole of a small file, which is UTF-8 unless it shows another encoding. */
  public static String read(Path file) {
    try {
      return text(Files.readAllBytes(file));
    } catch (IOException e) {
      throw unreadable(file, e);
    }
  }

  /** Decodes the bytes of such a file. */
  public static String decode(byte[] bytes) {
    try {
      return text(bytes);
    } catch (IOException e) {
      throw new BadInputException("It is not valid text.", e);
    }
  }

  private static String text(byte[] bytes) throws IOException {
    InputStream in = new ByteArrayInputStream(bytes);
    return Objects.requireNonNullElse(sniff(in), UTF_8)
        .newDecoder()
        .decode(ByteBuffer.wrap(in.readAllBytes()))
        .toString();
  }

  /** Explains to the user why a file could not be read. */
  public static BadInputException unreadable(Path file, IOException cause) {
    String why;
    if (cause instanceof NoSuchFileException) {
      why = "there is no such file";
    } else if (cause instanceof AccessDeniedException) {
      why = "permission is denied";
    } else if (cause instanceof CharacterCodingException) {
      why = "it is not valid text. Save it as UTF-8";
    } else if (cause instanceof EOFException) {
      why = "it is cut short";
    } else {
      why = Files.isDirectory(file) ? "it is a directory. Name a file" : Texts.reason(cause);
    }
    return new BadInputException("Cannot read " + Texts.quote(file) + ": " + why + ".", cause);
  }
}
