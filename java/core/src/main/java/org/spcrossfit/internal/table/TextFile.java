package org.spcrossfit.internal.table;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.spcrossfit.api.SpcrossfitException;

/** A file of text, perhaps packed with gzip, in the encoding that its bytes show. */
record TextFile(Path path, Charset charset) {
  /** What is not Unicode is taken for this, which every byte is valid in. */
  static final Charset WESTERN = Charset.forName("windows-1252");

  private static final int BUFFER = 1 << 16;
  private static final int SNIFFED = 2000;

  /** Unicode, as wide as the mark at its start or its zero bytes say. */
  static TextFile of(Path path) throws IOException {
    byte[] start;
    try (InputStream in = unpacked(path)) {
      start = in.readNBytes(SNIFFED);
    }
    long zeros = IntStream.range(0, start.length).filter(i -> start[i] == 0).count();
    boolean marked = start.length > 1 && (start[0] & start[1] & 0xfe) == 0xfe;
    if (!marked && zeros <= start.length / 4) {
      return new TextFile(path, StandardCharsets.UTF_8);
    }
    boolean bigEndian = start[0] == 0 || start[0] == (byte) 0xfe;
    return new TextFile(
        path,
        Charset.forName(
            (zeros > 0.6 * start.length ? "UTF-32" : "UTF-16") + (bigEndian ? "BE" : "LE")));
  }

  static InputStream unpacked(Path path) throws IOException {
    InputStream in = new BufferedInputStream(Files.newInputStream(path), BUFFER);
    try {
      in.mark(2);
      boolean packed = (in.read() | in.read() << 8) == GZIPInputStream.GZIP_MAGIC;
      in.reset();
      return packed ? new GZIPInputStream(in, BUFFER) : in;
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  static SpcrossfitException unreadable(String name, Exception cause) {
    return input(
        "Cannot read %s (%s). If it is damaged or cut short, save it again as CSV.",
        name, cause.getMessage() == null ? cause.getClass().getSimpleName() : cause.getMessage());
  }

  /** Past any byte-order mark. Bytes that are not valid Unicode throw when they are reached. */
  BufferedReader open() throws IOException {
    InputStream bytes = unpacked(path);
    BufferedReader text =
        new BufferedReader(
            charset.equals(WESTERN)
                ? new WesternReader(bytes)
                : new InputStreamReader(bytes, charset.newDecoder()),
            BUFFER);
    try {
      text.mark(1);
      if (text.read() != '\ufeff') {
        text.reset();
      }
      return text;
    } catch (IOException e) {
      text.close();
      throw e;
    }
  }

  /**
   * Keeps the five bytes that Windows-1252 leaves undefined, so that names in another encoding stay
   * distinct.
   */
  private static final class WesternReader extends FilterReader {
    private static final char[] LETTERS = new char[256];

    static {
      for (int code = 0; code < LETTERS.length; code++) {
        char letter = new String(new byte[] {(byte) code}, WESTERN).charAt(0);
        LETTERS[code] = letter == '\ufffd' ? (char) code : letter;
      }
    }

    WesternReader(InputStream bytes) {
      super(new InputStreamReader(bytes, StandardCharsets.ISO_8859_1));
    }

    @Override
    public int read(char[] into, int from, int most) throws IOException {
      int count = super.read(into, from, most);
      for (int i = from; i < from + count; i++) {
        into[i] = LETTERS[into[i]];
      }
      return count;
    }
  }
}
