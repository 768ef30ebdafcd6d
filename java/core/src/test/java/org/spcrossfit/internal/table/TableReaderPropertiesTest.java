package org.spcrossfit.internal.table;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Size;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.support.Workers;

class TableReaderPropertiesTest {
  /**
   * Coordinates in hundredths, so that every dialect writes them exactly. A null label or value is
   * missing.
   */
  record Tree(int x, int y, String label, Integer value) {}

  record Dialect(
      char separator,
      boolean decimalComma,
      boolean thousands,
      String encoding,
      String lineEnd,
      String missing,
      boolean gzip,
      int extras) {
    boolean title() {
      return (extras & 1) > 0;
    }

    boolean rowNames() {
      return (extras & 2) > 0;
    }

    boolean quotesAll() {
      return (extras & 4) > 0;
    }

    boolean blankLines() {
      return (extras & 8) > 0;
    }
  }

  @Provide
  Arbitrary<List<Tree>> trees() {
    Arbitrary<Integer> number = Arbitraries.integers().between(-300_000_000, 300_000_000);
    Arbitrary<String> label =
        Arbitraries.strings()
            .withChars("ab é,;|\t\"'#\n-€")
            .ofMaxLength(8)
            .map(text -> "k" + text + "z");
    return Combinators.combine(number, number, label.injectNull(0.1), number.injectNull(0.1))
        .as(Tree::new)
        .list()
        .ofMaxSize(30);
  }

  @Provide
  Arbitrary<Dialect> dialects() {
    Arbitrary<Boolean> flag = Arbitraries.of(false, true);
    return Combinators.combine(
            Arbitraries.of(',', ';', '\t', '|', ' '),
            flag,
            flag,
            Arbitraries.of(
                "UTF-8",
                "UTF-8 marked",
                "UTF-16",
                "UTF-16LE",
                "UTF-16LE marked",
                "UTF-32BE",
                "windows-1252"),
            Arbitraries.of("\n", "\r\n", "\r"),
            Arbitraries.of("", "NA", "#N/A", "NULL", "nan"),
            flag,
            Arbitraries.integers().between(0, 15))
        .as(Dialect::new);
  }

  @Property(seed = "1", tries = 600)
  void aTableReadsBackTheSameInEveryDialect(
      @ForAll("trees") List<Tree> trees, @ForAll("dialects") Dialect dialect) throws IOException {
    List<FileColumn> columns = read(bytes(trees, dialect), ".csv").columns();
    assertArrayEquals(
        trees.stream().mapToDouble(tree -> tree.x / 100.0).toArray(), columns.get(0).numbers());
    assertArrayEquals(
        trees.stream().mapToDouble(tree -> tree.y / 100.0).toArray(), columns.get(2).numbers());
    assertArrayEquals(
        trees.stream()
            .mapToDouble(tree -> tree.value == null ? Double.NaN : tree.value / 100.0)
            .toArray(),
        columns.get(3).numbers());
    FileColumn labels = columns.get(1);
    assertEquals(
        trees.stream().map(Tree::label).toList(),
        Arrays.stream(labels.codes())
            .mapToObj(code -> code < 0 ? null : labels.levels().get(code))
            .toList());
  }

  @Property(seed = "1", tries = 1500)
  void anyBytesGiveATableOrAnInputError(
      @ForAll("starts") String start,
      @ForAll @Size(max = 200) byte[] noise,
      @ForAll("syntax") String syntax,
      @ForAll boolean asText)
      throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.write(start.getBytes(StandardCharsets.ISO_8859_1));
    bytes.write(asText ? syntax.getBytes(StandardCharsets.UTF_8) : noise);
    survives(bytes.toByteArray(), ".csv");
  }

  @Property(seed = "1", tries = 150)
  void aDamagedWorkbookGivesATableOrAnInputError(
      @ForAll int place, @ForAll byte value, @ForAll boolean cut) throws IOException {
    byte[] bytes = Files.readAllBytes(Path.of("..", "..", "tests", "cases", "workbook.xlsx"));
    int at = Math.floorMod(place, bytes.length);
    bytes[at] = value;
    survives(cut ? Arrays.copyOf(bytes, at) : bytes, ".xlsx");
  }

  @Provide
  Arbitrary<String> starts() {
    return Arbitraries.of(
        "",
        "x,y\n",
        "x y z\n",
        "x;y;date\n",
        "date,z\n",
        "\"x\",\"y",
        "\u00ff\u00fe",
        "\u001f\u008b",
        "PK\u0003\u0004",
        "\0\0\0");
  }

  @Provide
  Arbitrary<String> syntax() {
    return Arbitraries.of(
            ",",
            ";",
            " ",
            "\t",
            "\n",
            "\r",
            "\"",
            "\\",
            "1",
            "20",
            "000",
            ".",
            "-",
            "e",
            "x",
            "y",
            "#",
            "NA",
            "=",
            ":",
            "2020-01-31",
            "T",
            "Z",
            "+",
            "/",
            "May",
            "\0",
            "\ufeff",
            "٣")
        .list()
        .ofMaxSize(60)
        .map(parts -> String.join("", parts));
  }

  /** A table's columns must be equally long, and its text must be dates or be refused as dates. */
  private static void survives(byte[] bytes, String ending) throws IOException {
    try {
      List<FileColumn> columns =
          read(bytes, ending).columns().stream().filter(Objects::nonNull).toList();
      assertEquals(
          1,
          columns.stream()
              .map(c -> c.numbers() == null ? c.codes().length : c.numbers().length)
              .distinct()
              .count());
      columns.forEach(column -> column.times("the events", true));
    } catch (SpcrossfitException refusal) {
      assertEquals(SpcrossfitException.Kind.INPUT, refusal.kind());
    }
  }

  private static FileTable read(byte[] bytes, String ending) throws IOException {
    Path file = Files.write(Files.createTempFile("table", ending), bytes);
    try {
      return assertTimeoutPreemptively(
          Duration.ofMinutes(1),
          () ->
              TableReader.read(
                  file,
                  "table" + ending,
                  new TableReader.Wanted(null, List.of("label")),
                  new Workers(1)));
    } finally {
      Files.delete(file);
    }
  }

  private static byte[] bytes(List<Tree> trees, Dialect dialect) throws IOException {
    String separator = String.valueOf(dialect.separator);
    List<String> lines =
        new ArrayList<>(dialect.title() ? List.of("Trees by x and y, 1982", "") : List.of());
    lines.add(
        Stream.of("x", "label", "y", "value")
            .map(name -> cell(name, dialect))
            .collect(Collectors.joining(separator)));
    for (int i = 0; i < trees.size(); i++) {
      Tree tree = trees.get(i);
      String row =
          Stream.of(
                  number(tree.x, dialect),
                  tree.label,
                  number(tree.y, dialect),
                  number(tree.value, dialect))
              .map(text -> cell(text, dialect))
              .collect(Collectors.joining(separator));
      lines.add(
          (dialect.rowNames() ? "\"" + (i + 1) + "\"" + separator : "")
              + row
              + (dialect.blankLines() ? dialect.lineEnd : ""));
    }
    String text =
        (dialect.encoding.endsWith("marked") ? "\ufeff" : "") + String.join(dialect.lineEnd, lines);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = dialect.gzip ? new GZIPOutputStream(bytes) : bytes) {
      out.write(text.getBytes(Charset.forName(dialect.encoding.replace(" marked", ""))));
    }
    return bytes.toByteArray();
  }

  private static String number(Integer hundredths, Dialect dialect) {
    return hundredths == null
        ? null
        : String.format(
            dialect.decimalComma ? Locale.GERMANY : Locale.US,
            dialect.thousands ? "%,.2f" : "%.2f",
            hundredths / 100.0);
  }

  private static String cell(String text, Dialect dialect) {
    if (text == null) {
      return dialect.missing.isEmpty() && (dialect.separator == ' ' || dialect.rowNames())
          ? "NA"
          : dialect.missing;
    }
    boolean quoted =
        dialect.quotesAll()
            || text.indexOf(dialect.separator) >= 0
            || text.matches("(?s).*[\"\n\t].*");
    return quoted ? '"' + text.replace("\"", "\"\"") + '"' : text;
  }
}
