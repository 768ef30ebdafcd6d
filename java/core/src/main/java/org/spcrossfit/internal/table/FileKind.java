package org.spcrossfit.internal.table;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.spcrossfit.internal.choice.Choice;

/**
 * What a file holds, which says who reads it: the core reads tables, and the host's libraries the
 * rest.
 */
public enum FileKind implements Choice {
  TEXT,
  WORKBOOK,
  PARQUET,
  VECTOR,
  RASTER,
  /** Left for the host's GIS library to try, as whatever is wanted. */
  OTHER;

  private static final Set<String> TEXT_ENDINGS =
      Set.of("csv", "tsv", "txt", "tab", "dat", "psv", "prn");
  private static final Set<String> VECTOR_ENDINGS =
      Set.of("gpkg", "shp", "geojson", "json", "fgb", "kml", "gml", "gpx", "sqlite", "gdb", "mif");
  private static final Set<String> RASTER_ENDINGS =
      Set.of("tif", "tiff", "asc", "img", "vrt", "grd", "nc", "bil", "jp2", "xyz");
  private static final Set<String> OTHER_WORKBOOKS = Set.of("xls", "xlsb", "ods", "numbers");
  private static final Set<String> OTHER_PACKINGS = Set.of("bz2", "xz", "zst", "7z", "rar");
  private static final int SNIFFED = 512;
  private static final Pattern HEADING =
      Pattern.compile("(^|[,;|\\s\"])(x|easting|date|time)($|[,;|\\s\"])");

  /** {@code name} is the file as the user wrote it. */
  public static FileKind of(Path path, String name) {
    if (!Files.exists(path)) {
      throw input("There is no file %s: it does not exist at %s.", name, path.toAbsolutePath());
    }
    String ending =
        name.toLowerCase(Locale.ROOT)
            .replaceFirst("\\.gz$", "")
            .replaceFirst("(?s)^.*[./\\\\]|^.*", "");
    if (VECTOR_ENDINGS.contains(ending) || RASTER_ENDINGS.contains(ending)) {
      return VECTOR_ENDINGS.contains(ending) ? VECTOR : RASTER;
    }
    if (Files.isDirectory(path)) {
      return OTHER;
    }
    if (OTHER_PACKINGS.contains(ending)) {
      throw input(
          "%s is packed in a way that is not read. Unpack it, or save it as CSV with gzip.", name);
    }
    String start = start(path, name);
    boolean zip = start.startsWith("PK\u0003\u0004");
    if (start.startsWith("\u00d0\u00cf\u0011\u00e0") || (zip && OTHER_WORKBOOKS.contains(ending))) {
      throw input(
          "%s is a workbook in an old, locked or other form. Save the table as CSV or .xlsx.",
          name);
    }
    if (zip) {
      return ending.equals("zip") || ending.equals("kmz") ? OTHER : WORKBOOK;
    }
    if (start.startsWith("PAR1")) {
      return PARQUET;
    }
    String lower = start.stripLeading().toLowerCase(Locale.ROOT);
    // ArcGIS saves ASCII grids as .txt, and MapInfo its layers as .tab.
    if (lower.startsWith("ncols") || lower.startsWith("!table")) {
      return lower.startsWith("ncols") ? RASTER : VECTOR;
    }
    // GDAL reads some text too, so a file with another ending must start like a table.
    boolean headed = HEADING.matcher(lower.lines().findFirst().orElse("")).find();
    boolean bare = ending.isEmpty() && start.chars().noneMatch(c -> c < '\t');
    return TEXT_ENDINGS.contains(ending) || bare || (headed && !lower.matches("(?s)[{<].*"))
        ? TEXT
        : OTHER;
  }

  private static String start(Path path, String name) {
    try (InputStream in = TextFile.unpacked(path)) {
      return new String(in.readNBytes(SNIFFED), StandardCharsets.ISO_8859_1);
    } catch (IOException e) {
      throw TextFile.unreadable(name, e);
    }
  }
}
