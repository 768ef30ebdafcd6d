package org.spcrossfit.internal.table;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** Finds GDAL's metadata in a TIFF or BigTIFF. The JDK's own reader knows no BigTIFF. */
final class TiffMetadata {
  private static final int GDAL_METADATA = 42112;
  private static final int CLASSIC = 42;
  private static final int BIG = 43;

  private TiffMetadata() {}

  /** The XML of the first image, or null if there is none or the file is no TIFF. */
  static String of(Path path) throws IOException {
    if (!Files.isRegularFile(path) || Files.size(path) < 16) {
      return null;
    }
    try (FileChannel file = FileChannel.open(path)) {
      ByteBuffer header = bytes(file, 0, 16, ByteOrder.BIG_ENDIAN);
      ByteOrder order = header.get(0) == 'I' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
      int version = header.order(order).getShort(2);
      if (header.get(0) != header.get(1) || (version != CLASSIC && version != BIG)) {
        return null;
      }
      int word = version == BIG ? 8 : 4;
      long directory = number(header, word, word);
      int countSize = version == BIG ? 8 : 2;
      long count = number(bytes(file, directory, countSize, order), 0, countSize);
      // An entry is a tag, a type, a length, and where the value is.
      int size = 4 + 2 * word;
      ByteBuffer entries = bytes(file, directory + countSize, count * size, order);
      for (int at = 0; at < entries.limit(); at += size) {
        if (number(entries, at, 2) == GDAL_METADATA && number(entries, at + 4, word) > word) {
          ByteBuffer text =
              bytes(
                  file, number(entries, at + 4 + word, word), number(entries, at + 4, word), order);
          return StandardCharsets.UTF_8.decode(text).toString().replace("\0", "");
        }
      }
      return null;
    }
  }

  private static long number(ByteBuffer bytes, int at, int size) {
    return size == 8
        ? bytes.getLong(at)
        : size == 4
            ? Integer.toUnsignedLong(bytes.getInt(at))
            : Short.toUnsignedInt(bytes.getShort(at));
  }

  private static ByteBuffer bytes(FileChannel file, long at, long size, ByteOrder order)
      throws IOException {
    if (at < 0 || size < 0 || size > Math.min(Integer.MAX_VALUE, file.size() - at)) {
      throw new IOException("the file is cut short");
    }
    ByteBuffer bytes = ByteBuffer.allocate((int) size).order(order);
    while (bytes.hasRemaining()) {
      file.read(bytes, at + bytes.position());
    }
    return bytes.flip();
  }
}
