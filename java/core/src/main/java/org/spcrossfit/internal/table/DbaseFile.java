package org.spcrossfit.internal.table;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.spcrossfit.internal.table.RasterCategories.Attribute;

/**
 * Reads the dBase table in which ArcGIS keeps a raster's attributes. Its cells are text of fixed
 * widths.
 */
final class DbaseFile {
  private static final int FIELD = 32;
  private static final int END_OF_FIELDS = 13;

  private DbaseFile() {}

  static List<Attribute> read(Path path) throws IOException {
    byte[] bytes = Files.readAllBytes(path);
    ByteBuffer header = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    int first = Short.toUnsignedInt(header.getShort(8));
    int length = Short.toUnsignedInt(header.getShort(10));
    // A row starts with a mark of whether it has been deleted.
    int[] rows =
        IntStream.range(0, header.getInt(4))
            .map(row -> first + row * length)
            .filter(at -> bytes[at] != '*')
            .toArray();
    List<Attribute> columns = new ArrayList<>();
    for (int at = FIELD, offset = 1; bytes[at] != END_OF_FIELDS; at += FIELD) {
      int from = offset;
      int width = Byte.toUnsignedInt(bytes[at + 16]);
      columns.add(
          new Attribute(
              text(bytes, at, 11),
              bytes[at + 11] == 'C' ? RasterCategories.TEXT : RasterCategories.WHOLE,
              RasterCategories.GENERIC,
              Arrays.stream(rows).mapToObj(row -> text(bytes, row + from, width)).toList()));
      offset += width;
    }
    return columns;
  }

  private static String text(byte[] bytes, int from, int length) {
    String text = new String(bytes, from, length, StandardCharsets.UTF_8);
    return (text.contains("\ufffd") ? new String(bytes, from, length, TextFile.WESTERN) : text)
        .trim();
  }
}
