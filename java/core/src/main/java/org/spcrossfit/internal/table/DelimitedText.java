package org.spcrossfit.internal.table;

import static org.spcrossfit.api.SpcrossfitException.input;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Splits a text file into lines of cells with FastCSV, once it has found the file's dialect. */
final class DelimitedText {
  /** Ways to write a quote inside a cell, in the order in which they are tried. */
  private enum Quoting {
    DOUBLED,
    /** As R's write.table does. */
    BACKSLASH,
    /** Any way at all, as long as no cell runs past the end of its line. */
    CARELESS
  }

  private static final String SEPARATORS = ",;\t|";
  private static final int CHARACTERS_SEARCHED = 1 << 20;

  private final TextFile file;
  private final String name;
  private final Function<Header, TableBuilder> builders;

  /** The last line of the last row that was read whole. */
  private long reached;

  private DelimitedText(TextFile file, String name, Function<Header, TableBuilder> builders) {
    this.file = file;
    this.name = name;
    this.builders = builders;
  }

  static FileTable read(Path path, String name, Function<Header, TableBuilder> builders)
      throws IOException {
    TextFile unicode = TextFile.of(path);
    try {
      return new DelimitedText(unicode, name, builders).read();
    } catch (CharacterCodingException e) {
      if (!unicode.charset().equals(StandardCharsets.UTF_8)) {
        throw input("%s is not a text file, or is cut short. Save the table as CSV.", name);
      }
      return new DelimitedText(new TextFile(path, TextFile.WESTERN), name, builders)
          .read()
          .withGuessedEncoding();
    }
  }

  private FileTable read() throws IOException {
    Header header = header();
    long firstFailure = 0;
    for (Quoting quoting : Quoting.values()) {
      try {
        return rows(header, quoting);
      } catch (CsvParseException e) {
        if (e.getCause() instanceof Error cause) {
          throw cause;
        }
        firstFailure = firstFailure > 0 ? firstFailure : reached + 1;
      } catch (UncheckedIOException e) {
        throw e.getCause();
      }
    }
    throw input(
        "A quotation mark (\") on line %d of %s is not closed. Close or remove the quote.",
        firstFailure, name);
  }

  private Header header() throws IOException {
    char[] start = new char[CHARACTERS_SEARCHED];
    int length = 0;
    try (BufferedReader text = file.open()) {
      for (int count = 0;
          count >= 0 && length < start.length;
          count = text.read(start, length, start.length - length)) {
        length += count;
      }
    }
    List<String> lines = new String(start, 0, length).lines().limit(Header.LINES_SEARCHED).toList();
    // Spaces come last, because a title may well hold the words of a header.
    for (String separators : List.of(SEPARATORS, " ")) {
      List<List<Header>> readings = new ArrayList<>();
      for (String line : lines) {
        long number = readings.size() + 1L;
        readings.add(
            separators
                .chars()
                .mapToObj(c -> Header.of(split(line, number, (char) c), (char) c))
                .toList());
      }
      Header found = Header.find(readings);
      if (found != null) {
        return found;
      }
    }
    throw Header.missing(
        name,
        lines.stream().map(Line::stripped).filter(line -> !line.isEmpty()).findFirst().orElse(""));
  }

  private static Line split(String text, long number, char separator) {
    String line = separator == ' ' ? text.replace('\t', ' ') : text;
    Function<Quoting, Line> parse =
        quoting ->
            parser(separator, quoting).build(new Splitter(separator, number - 1), line).stream()
                .findFirst()
                .orElse(new Line(number, List.of(), new BitSet()));
    try {
      return parse.apply(Quoting.DOUBLED);
    } catch (CsvParseException e) {
      return parse.apply(Quoting.CARELESS);
    }
  }

  private FileTable rows(Header found, Quoting quoting) throws IOException {
    char separator = found.separator();
    reached = found.line() - 1;
    try (BufferedReader text = file.open()) {
      for (long line = 1; line < found.line(); line++) {
        text.readLine();
      }
      boolean rewritten = separator == ' ' || quoting == Quoting.BACKSLASH;
      Reader source =
          rewritten ? new Rewriter(text, separator == ' ', quoting == Quoting.BACKSLASH) : text;
      Splitter splitter = new Splitter(separator, reached);
      Iterator<Line> lines = parser(separator, quoting).build(splitter, source).iterator();
      Header header = Header.of(lines.next(), separator);
      if (splitter.spanned().stream().anyMatch(one -> isRow(one, found))) {
        throw new CsvParseException("an open quote in the header");
      }
      TableBuilder table = builders.apply(header);
      reached = header.line();
      while (lines.hasNext()) {
        Line line = lines.next();
        reached = line.number() - 1;
        List<String> spanned = splitter.spanned();
        // A stray quote would swallow the rows down to the next one, without a trace.
        if (!spanned.isEmpty()
            && (quoting == Quoting.CARELESS
                || spanned.stream().filter(one -> isRow(one, header)).count() > 1)) {
          throw new CsvParseException("an open quote");
        }
        table.add(line);
        reached += Math.max(1, spanned.size());
      }
      return table.build();
    }
  }

  private static CsvReader.CsvReaderBuilder parser(char separator, Quoting quoting) {
    return CsvReader.builder()
        .fieldSeparator(separator)
        .allowExtraFields(true)
        .allowMissingFields(true)
        .trimWhitespacesAroundQuotes(quoting != Quoting.CARELESS)
        .allowExtraCharsAfterClosingQuote(quoting == Quoting.CARELESS);
  }

  /**
   * Whether a line has digits where the header has coordinates or times, with or without a row name
   * before them.
   */
  private static boolean isRow(String line, Header header) {
    String separator =
        header.separator() == ' ' ? " +" : Pattern.quote(String.valueOf(header.separator()));
    String[] cells = line.replaceAll("^ +|\"", "").split(separator, -1);
    IntPredicate hasDigit = j -> j < cells.length && cells[j].chars().anyMatch(Character::isDigit);
    return IntStream.rangeClosed(0, cells.length > header.names().size() ? 1 : 0)
        .anyMatch(shift -> header.keys().allMatch(j -> hasDigit.test(j + shift)));
  }
}
