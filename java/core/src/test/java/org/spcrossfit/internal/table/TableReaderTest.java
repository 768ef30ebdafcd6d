package org.spcrossfit.internal.table;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.spcrossfit.api.SpcrossfitException;
import org.spcrossfit.internal.support.Workers;

class TableReaderTest {
  @TempDir Path directory;

  /** In {@code text}, a slash ends a line. */
  private FileTable read(String text) throws IOException {
    return TableReader.read(
        Files.writeString(directory.resolve("a.csv"), text.replace('/', '\n')),
        "a.csv",
        TableReader.Wanted.ALL,
        new Workers(1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      quoteCharacter = '`',
      textBlock =
          """
      x;y/1,500;2/3,250;4                  ~ 1.5
      x;y/1.500;2,5/3;4                ~ 1500
      x;y;z/1.500;2;0,5/3.250;4;1      ~ 1500
      x,y/1.500,2/3,4                  ~ 1.5
      x;y/1 500,5;2                    ~ 1500.5
      x,y/"1,23,456.5",2               ~ 123456.5
      x,y/−1e2,2                       ~ -100
      `# x y/1.5 2/# end`              ~ 1.5
      x,y/0,7,2/1,3,4                  ~ 7
      x,y/7,2/x,y/3,4                  ~ 7
      when x y/2020-01-01 10:00:00 7 2 ~ 7
      ` "x" , "y"/ "7" , 2`            ~ 7
      x,y,n/7,2,"big" oak/3,4,elm      ~ 7
      """)
  void theFirstCoordinateIsReadAsItsFileMeansIt(String text, double x) throws IOException {
    FileTable table = read(text);
    assertEquals(x, table.columns().get(table.names().indexOf("x")).numbers()[0]);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      quoteCharacter = '`',
      textBlock =
          """
      ``                       ~ It is empty
      1,2/3,4                  ~ no header row
      x;y/1,5;2/2.5;3          ~ mixes decimal points ("2.5" on line 3)
      x|y/1,500|2,250          ~ decimals or thousands
      x;y/1.200;2/900;3        ~ decimals or thousands
      x,y,n/1,2,"a/3,4,b       ~ on line 2 of a.csv is not closed
      x,y,n/1,2,"a/3,4,"b"     ~ on line 2 of a.csv is not closed
      n,x,y/"a,1,2/"b,3,4      ~ on line 2 of a.csv is not closed
      x,y,"n/1,2,a             ~ on line 1 of a.csv is not closed
      x,y,x/1,2,3              ~ 2 columns are named x
      x y n/1 2 a/3 b          ~ Line 3 of a.csv has fewer cells
      x,y/1f,2                 ~ "1f" on line 2
      """)
  void whatCanBeReadInTwoWaysIsRefused(String text, String message) {
    String said = assertThrows(SpcrossfitException.class, () -> read(text)).getMessage();
    assertTrue(said.contains(message), said);
  }

  @Test
  void codesStayTextAndOnlyAnUnquotedNaIsMissing() throws IOException {
    FileTable table =
        read(
            "x,y,plot,id,country/1,2,007,1234567890123456789,\"NA\"/3,4,12,1234567890123456788,NA");
    assertEquals(List.of("007", "12"), table.columns().get(2).levels());
    assertEquals(2, table.columns().get(3).levels().size());
    assertArrayEquals(new int[] {0, -1}, table.columns().get(4).codes());
  }
}
