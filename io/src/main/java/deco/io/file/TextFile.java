package deco.io.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import deco.core.BadInputException;
import deco.core.input.Encodings;
import deco.core.input.Texts;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.commons.io.input.ReaderInputStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * A file that may be compressed or Parquet, read as UTF-8 whatever it is written in.
 *
 * @param encoding what to read it as unless its first bytes show otherwise
 * @param length how many of its bytes to read
 */
public record TextFile(String path, String encoding, long length) implements Origin, Serializable {
  private static final int BUFFER = 1 << 16;

  /** How zip, old Excel, xz, zstd and Avro start. Some hold text that would be misread. */
  private static final Set<String> BINARY =
      Set.of("PK\3\4", "\u00d0\u00cf\21\u00e0", "\u00fd7zX", "(\u00b5/\u00fd", "Obj\1");

  public static TextFile of(Path path, Charset encoding) {
    if (Files.exists(path) && !Files.isRegularFile(path) && !Files.isDirectory(path)) {
      throw new BadInputException(
          "Cannot read "
              + Texts.quote(path)
              + ": it is read twice, so it must be a file and not a pipe.");
    }
    return new TextFile(
        path.toAbsolutePath().normalize().toString(), encoding.name(), Long.MAX_VALUE);
  }

  /**
   * Returns this file as UTF-8 if at least half of its non-ASCII lines are valid UTF-8. Otherwise
   * it keeps the given encoding or, if none was given, is read as windows-1252 with a note.
   */
  public TextFile withLikelyEncoding(List<String> notes) throws IOException {
    long balance = 0;
    long firstInvalid = 0;
    TextFile asUtf8 = new TextFile(path, UTF_8.name(), length);
    try (Lines lines = asUtf8.lines()) {
      while (lines.next()) {
        String text = lines.text();
        if (!lines.isValid(text)) {
          firstInvalid = firstInvalid == 0 ? lines.number() : firstInvalid;
          balance--;
        } else if (text.length() < lines.end() - lines.start()) {
          balance++;
        }
      }
    }
    if (balance >= 0) {
      return asUtf8;
    }
    if (!equals(asUtf8)) {
      return this;
    }
    notes.add(
        "Line "
            + firstInvalid
            + " is not UTF-8, so the file is read as windows-1252. If its names look wrong, give"
            + " --encoding.");
    return new TextFile(path, "windows-1252", length);
  }

  /**
   * Returns the whole lines among so many first bytes, unless the file is compressed, or in another
   * encoding than UTF-8.
   */
  public Optional<TextFile> start(int bytes) throws IOException {
    try (InputStream in = Files.newInputStream(Path.of(path))) {
      byte[] first = in.readNBytes(bytes);
      int end = ArrayUtils.lastIndexOf(first, (byte) '\n') + 1;
      // Compressed data and UTF-16 have zeros.
      return end == 0 || ArrayUtils.contains(first, (byte) 0) || !encoding.equals(UTF_8.name())
          ? Optional.empty()
          : Optional.of(new TextFile(path, encoding, end));
    }
  }

  String name() {
    return String.valueOf(Path.of(path).getFileName());
  }

  public Lines lines() throws IOException {
    InputStream raw =
        BoundedInputStream.builder()
            .setInputStream(Files.newInputStream(Path.of(path)))
            .setMaxCount(length)
            .get();
    try {
      BufferedInputStream file = new BufferedInputStream(raw, BUFFER);
      if (new String(magic(file), StandardCharsets.ISO_8859_1).equals(ParquetTable.MAGIC)) {
        raw.close();
        return new Lines(new ParquetTable(Path.of(path).toFile()));
      }
      BufferedInputStream in = decompress(file);
      Charset charset = Objects.requireNonNullElse(Encodings.sniff(in), Charset.forName(encoding));
      return new Lines(
          charset.equals(UTF_8)
              ? in
              : ReaderInputStream.builder()
                  .setReader(new InputStreamReader(in, charset))
                  .setCharset(UTF_8)
                  .get());
    } catch (IOException e) {
      raw.close();
      throw e;
    }
  }

  private static byte[] magic(BufferedInputStream in) throws IOException {
    in.mark(Integer.BYTES);
    byte[] magic = in.readNBytes(Integer.BYTES);
    in.reset();
    return magic;
  }

  private static BufferedInputStream decompress(BufferedInputStream in) throws IOException {
    byte[] magic = magic(in);
    if (GzipCompressorInputStream.matches(magic, magic.length)) {
      return new BufferedInputStream(new GZIPInputStream(in, BUFFER), BUFFER);
    }
    if (BZip2CompressorInputStream.matches(magic, magic.length)) {
      return new BufferedInputStream(new BZip2CompressorInputStream(in, true), BUFFER);
    }
    if (BINARY.contains(new String(magic, StandardCharsets.ISO_8859_1))) {
      throw new IOException(
          "it is not text. Save it as Parquet, or as CSV or JSON Lines, plain or with gzip or"
              + " bzip2");
    }
    return in;
  }

  @Override
  public BadInputException refusal(String why) {
    // A file whose name tells no format may well have one that deco does not read.
    String formats =
        FormatDetection.byName(this) == null
            ? " deco reads CSV, TSV, LIBSVM and JSON Lines, and Parquet."
            : "";
    return new BadInputException("Cannot read " + Texts.quote(path) + ": " + why + formats);
  }
}
