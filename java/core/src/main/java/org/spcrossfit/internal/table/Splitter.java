package org.spcrossfit.internal.table;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Gathers the fields that FastCSV finds into a {@link Line}. Between columns, any number of spaces
 * count as one.
 */
final class Splitter extends AbstractBaseCsvCallbackHandler<Line> {
  private static final Pattern TIME_OF_DAY = Pattern.compile("\\d\\d?:\\d\\d[-+:.\\dZ]*");
  private static final Pattern DATE = Pattern.compile("\\d+[-/.]\\w+[-/.]\\d+");

  private final char separator;
  private final long linesBefore;
  private final List<String> fields = new ArrayList<>();
  private List<String> cells;
  private BitSet quoted;
  private boolean multiline;

  Splitter(char separator, long linesBefore) {
    this.separator = separator;
    this.linesBefore = linesBefore;
  }

  /**
   * The lines of the file that the last row took up, if there were several. A quoted cell on one
   * line is still one cell in them.
   */
  List<String> spanned() {
    return multiline
        ? List.of(String.join(String.valueOf(separator), fields).split("\r\n?|\n", -1))
        : List.of();
  }

  @Override
  protected void handleBegin(long startingLineNumber) {
    fields.clear();
    cells = new ArrayList<>();
    quoted = new BitSet();
    multiline = false;
  }

  @Override
  protected void handleField(int index, char[] buffer, int offset, int length, boolean inQuotes) {
    String field = new String(buffer, offset, length);
    boolean broken = inQuotes && (field.indexOf('\n') >= 0 || field.indexOf('\r') >= 0);
    multiline |= broken;
    fields.add(inQuotes && !broken ? field.replace(separator, '_') : field);
    String cell = Line.stripped(field);
    if (separator == ' ' && !inQuotes && (cell.isEmpty() || joinsDate(cell))) {
      return;
    }
    quoted.set(cells.size(), inQuotes);
    // Excel keeps the zeros of a code that is written as ="007".
    boolean formula = cell.length() > 2 && cell.startsWith("=\"") && cell.endsWith("\"");
    cells.add(formula ? cell.substring(2, cell.length() - 1) : cell);
  }

  /** R writes a date-time with no quotes round its space. */
  private boolean joinsDate(String cell) {
    int last = cells.size() - 1;
    boolean joins =
        last >= 0
            && cell.indexOf(':') > 0
            && TIME_OF_DAY.matcher(cell).matches()
            && DATE.matcher(cells.get(last)).matches();
    if (joins) {
      cells.set(last, cells.get(last) + " " + cell);
    }
    return joins;
  }

  @Override
  protected Line buildRecord() {
    return new Line(linesBefore + getStartingLineNumber(), cells, quoted);
  }
}
