package org.spcrossfit.bridge;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.spcrossfit.bridge.Hosts.SILENT;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.complex.ListVector;
import org.apache.arrow.vector.complex.impl.UnionListWriter;
import org.apache.arrow.vector.ipc.ArrowFileReader;
import org.apache.arrow.vector.ipc.ArrowFileWriter;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.spcrossfit.internal.support.Bundle;

/** Checks our framing against Arrow's own reader and writer. */
class IpcFilesTest {
  @TempDir Path directory;

  @AfterEach
  void allArrowMemoryIsFree() {
    assertEquals(0, Vectors.ALLOCATOR.getAllocatedMemory());
  }

  @Test
  void arrowReadsWhatWeWrite() throws IOException {
    try (FileChannel channel = FileChannel.open(written(CallTest.sample()));
        ArrowFileReader reader = new ArrowFileReader(channel, Vectors.ALLOCATOR)) {
      assertTrue(reader.loadNextBatch());
      VectorSchemaRoot root = reader.getVectorSchemaRoot();
      assertEquals(1, root.getRowCount());
      assertEquals(
          Arrays.stream(CallTest.sample().doubles("long")).boxed().toList(),
          root.getVector("long").getObject(0));
      assertEquals(List.of(), root.getVector("a/none").getObject(0));
      List<?> text = (List<?>) root.getVector("text").getObject(0);
      assertEquals(CallTest.sample().strings("text"), text.stream().map(Object::toString).toList());
    }
  }

  @Test
  void filesRoundTrip() {
    Hosts.assertSameContent(CallTest.sample(), read(written(CallTest.sample()), "done"));
    assertTrue(read(written(new Bundle()), "done").isEmpty());
  }

  @Test
  void aNullNumberFromArrowsWriterIsNaN() throws IOException {
    Path file =
        fromArrow(
            list -> {
              list.writeFloat8(1.5);
              list.writeNull();
              list.writeFloat8(-2);
            });
    assertArrayEquals(new double[] {1.5, Double.NaN, -2}, read(file, "done").doubles("column"));
  }

  @Test
  void otherTypesAreRefused() throws IOException {
    Bundle error = read(fromArrow(list -> list.writeBigInt(1)), "error");
    assertTrue(error.string("message").contains("column must be a list of float64"));
  }

  @Test
  void aShortOrMissingFileFailsTheCall() throws IOException {
    Path file = written(CallTest.sample());
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 1000));
    assertTrue(read(file, "error").string("message").contains("not a whole Arrow file"));
    Files.delete(file);
    assertTrue(read(file, "error").string("message").contains("temporary file"));
  }

  private Path written(Bundle message) {
    Path file = directory.resolve("ours.arrow");
    try (Call call = new Call()) {
      call.launch((request, host, workers) -> message);
      Hosts.finish(call, SILENT, "done");
      call.writeFile(file.toString());
    }
    return file;
  }

  private Path fromArrow(Consumer<UnionListWriter> fill) throws IOException {
    Path file = directory.resolve("theirs.arrow");
    try (ListVector column = ListVector.empty("column", Vectors.ALLOCATOR)) {
      UnionListWriter list = column.getWriter();
      list.startList();
      fill.accept(list);
      list.endList();
      column.setValueCount(1);
      try (FileChannel channel = FileChannel.open(file, CREATE, WRITE);
          ArrowFileWriter writer =
              new ArrowFileWriter(VectorSchemaRoot.of(column), null, channel)) {
        writer.writeBatch();
      }
    }
    return file;
  }

  private static Bundle read(Path file, String expected) {
    try (Call call = new Call()) {
      call.putFile(file.toString());
      call.launch((request, host, workers) -> request);
      return Hosts.finish(call, SILENT, expected);
    }
  }
}
