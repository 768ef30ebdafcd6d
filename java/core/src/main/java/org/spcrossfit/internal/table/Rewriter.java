package org.spcrossfit.internal.table;

import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;

/**
 * Turns two dialects that FastCSV lacks into ones that it reads: tabs among spaces, and \" for a
 * quote.
 */
final class Rewriter extends FilterReader {
  private final boolean tabsAsSpaces;
  private final boolean backslashes;
  private boolean inQuotes;

  /** {@code text} must support {@link Reader#mark}. */
  Rewriter(Reader text, boolean tabsAsSpaces, boolean backslashes) {
    super(text);
    this.tabsAsSpaces = tabsAsSpaces;
    this.backslashes = backslashes;
  }

  @Override
  public int read(char[] into, int from, int most) throws IOException {
    int count = super.read(into, from, most);
    for (int i = from; i < from + count; i++) {
      if (tabsAsSpaces && !inQuotes && into[i] == '\t') {
        into[i] = ' ';
      } else if (backslashes
          && into[i] == '\\'
          && (i + 1 < from + count ? into[i + 1] : peek()) == '"') {
        into[i] = '"';
      }
      inQuotes ^= into[i] == '"';
    }
    return count;
  }

  private int peek() throws IOException {
    in.mark(1);
    int next = in.read();
    in.reset();
    return next;
  }
}
