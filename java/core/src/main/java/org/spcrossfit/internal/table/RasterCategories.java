package org.spcrossfit.internal.table;

import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.spcrossfit.internal.support.Wording;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * The names that a raster file gives its codes. GDAL's versions differ in which of these they read,
 * so they are read here: its own .aux.xml, a table inside a TIFF, and ArcGIS's .vat.dbf, in that
 * order.
 */
public final class RasterCategories {
  // GDAL's numbers for a column's type, and for its role.
  static final int WHOLE = 0;
  static final int TEXT = 2;
  static final int GENERIC = 0;
  private static final int NAME = 2;
  private static final int LEAST = 3;
  private static final int GREATEST = 4;
  private static final int CODE = 5;

  private static final int MOST_CODES = 1 << 20;

  /** One column of an attribute table. */
  record Attribute(String name, int type, int role, List<String> cells) {}

  private RasterCategories() {}

  /**
   * Each code's name, in the table's order. It is empty if the table has no names, and null if
   * there is no table.
   *
   * @param band from 1
   * @param described GDAL's description of the file as a VRT, for formats that hold their own
   *     table; or null
   */
  public static Map<Double, String> of(Path path, int band, String described) {
    try {
      Path sidecar = Path.of(path + ".aux.xml");
      Path dbase = Path.of(path + ".vat.dbf");
      Map<Double, String> found =
          Files.isRegularFile(sidecar)
              ? ofBand(
                  new String(Files.readAllBytes(sidecar), StandardCharsets.UTF_8),
                  "PAMRasterBand",
                  "band",
                  band)
              : null;
      found = found != null ? found : ofBand(TiffMetadata.of(path), "Item", "sample", band - 1);
      found =
          found != null || !Files.isRegularFile(dbase) ? found : named(DbaseFile.read(dbase), null);
      return found != null ? found : ofBand(described, "VRTRasterBand", "band", band);
    } catch (IOException
        | SAXException
        | ParserConfigurationException
        | IllegalArgumentException
        | IndexOutOfBoundsException e) {
      throw input(
          "Cannot read the attribute table of %s: %s. Repair or remove it; it may be in an .aux.xml or .vat.dbf file.",
          path.getFileName(), e.getMessage());
    }
  }

  private static Map<Double, String> ofBand(String xml, String tag, String key, int band)
      throws IOException, SAXException, ParserConfigurationException {
    if (xml == null
        || !(xml.contains("RasterAttributeTable")
            || xml.contains("CategoryNames")
            || !xml.strip().endsWith(">"))) {
      return null;
    }
    DocumentBuilderFactory factory = DocumentBuilderFactory.newInstance();
    factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
    DocumentBuilder parser = factory.newDocumentBuilder();
    parser.setErrorHandler(new DefaultHandler());
    for (Element node :
        all(
            parser
                .parse(new InputSource(new StringReader(xml.replace("\ufeff", ""))))
                .getDocumentElement(),
            tag)) {
      if (!node.getAttribute(key).equals(Integer.toString(band))) {
        continue;
      }
      List<String> listed = texts(node, "Category");
      Map<Double, String> names = new LinkedHashMap<>();
      IntStream.range(0, listed.size())
          .filter(code -> !listed.get(code).isEmpty())
          .forEach(code -> names.put((double) code, listed.get(code)));
      List<Element> tables = all(node, "GDALRasterAttributeTable");
      if (!names.isEmpty() || !tables.isEmpty()) {
        return names.isEmpty() ? named(columns(tables.get(0)), tables.get(0)) : names;
      }
    }
    return null;
  }

  private static List<Attribute> columns(Element table) {
    List<List<String>> rows = all(table, "Row").stream().map(row -> texts(row, "F")).toList();
    List<Attribute> columns = new ArrayList<>();
    for (Element field : all(table, "FieldDefn")) {
      int j = columns.size();
      columns.add(
          new Attribute(
              texts(field, "Name").get(0),
              Integer.parseInt(texts(field, "Type").get(0)),
              Integer.parseInt(texts(field, "Usage").get(0)),
              rows.stream().map(row -> row.get(j)).toList()));
    }
    return columns;
  }

  /** A column's stated role comes first, and its name or position only where none is stated. */
  private static Map<Double, String> named(List<Attribute> columns, Element table) {
    Function<Predicate<Attribute>, Optional<Attribute>> first =
        test -> columns.stream().filter(test).findFirst();
    Attribute label =
        first
            .apply(c -> c.role == NAME && c.type == TEXT)
            .or(() -> first.apply(c -> c.role == GENERIC && c.type == TEXT))
            .orElse(null);
    boolean binned = table != null && table.hasAttribute("Row0Min");
    Attribute least =
        first
            .apply(c -> c.role == CODE || c.role == LEAST)
            .or(() -> first.apply(c -> c.type != TEXT && c.name.equalsIgnoreCase("value")))
            .or(() -> first.apply(c -> !binned && c.role == GENERIC && c.type != TEXT))
            .orElse(null);
    Attribute greatest = first.apply(c -> c.role == GREATEST).orElse(least);
    Map<Double, String> names = new LinkedHashMap<>();
    for (int row = 0; label != null && row < label.cells.size(); row++) {
      double low =
          least != null
              ? Double.parseDouble(least.cells.get(row))
              : binned
                  ? Double.parseDouble(table.getAttribute("Row0Min"))
                      + row * Double.parseDouble(table.getAttribute("BinSize"))
                  : row;
      double high = least == null ? low : Double.parseDouble(greatest.cells.get(row));
      if (high > low && (least.type != WHOLE || high - low + names.size() > MOST_CODES)) {
        return Map.of(); // Such ranges are a legend for a measurement.
      }
      for (int step = 0; step <= high - low; step++) {
        names.putIfAbsent(
            low + step,
            label.cells.get(row).isEmpty() ? Wording.rounded(low, 15) : label.cells.get(row));
      }
    }
    return label != null && label.cells.stream().allMatch(String::isEmpty) ? Map.of() : names;
  }

  private static List<String> texts(Element parent, String tag) {
    return all(parent, tag).stream().map(one -> one.getTextContent().strip()).toList();
  }

  private static List<Element> all(Element parent, String tag) {
    NodeList nodes = parent.getElementsByTagName(tag);
    return IntStream.range(0, nodes.getLength()).mapToObj(k -> (Element) nodes.item(k)).toList();
  }
}
