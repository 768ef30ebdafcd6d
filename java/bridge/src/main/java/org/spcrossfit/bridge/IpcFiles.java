package org.spcrossfit.bridge;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.spcrossfit.api.SpcrossfitException.input;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.VectorLoader;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.complex.ListVector;
import org.apache.arrow.vector.ipc.ArrowFileReader;
import org.apache.arrow.vector.ipc.ArrowFileWriter;
import org.apache.arrow.vector.ipc.message.ArrowFieldNode;
import org.apache.arrow.vector.ipc.message.ArrowRecordBatch;
import org.apache.arrow.vector.types.Types.MinorType;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.Field;
import org.apache.arrow.vector.types.pojo.FieldType;
import org.apache.arrow.vector.types.pojo.Schema;
import org.apache.arrow.vector.util.TransferPair;

/**
 * Messages as Arrow IPC files of one row, with a list column for each vector. The JVM needs {@code
 * --add-opens=java.base/java.nio=ALL-UNNAMED}.
 */
final class IpcFiles {
  private static final Set<MinorType> TYPES =
      Set.of(MinorType.FLOAT8, MinorType.INT, MinorType.VARCHAR);

  private IpcFiles() {}

  static void read(Path file, Message into) {
    try (FileChannel channel = FileChannel.open(file);
        ArrowFileReader reader = new ArrowFileReader(channel, Vectors.ALLOCATOR)) {
      VectorSchemaRoot root = reader.getVectorSchemaRoot();
      if (root.getFieldVectors().isEmpty()) {
        return;
      }
      if (reader.getRecordBlocks().size() != 1
          || !reader.loadNextBatch()
          || root.getRowCount() != 1) {
        throw input("A message file must hold one record batch of one row.");
      }
      for (FieldVector column : root.getFieldVectors()) {
        into.add(column.getName(), elements(column));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static void write(Message message, Path file) {
    List<Field> fields = new ArrayList<>();
    message.vectors().forEach((name, vector) -> fields.add(listOf(name, vector)));
    try (VectorSchemaRoot root = VectorSchemaRoot.create(new Schema(fields), Vectors.ALLOCATOR);
        FileChannel channel = FileChannel.open(file, CREATE, WRITE, TRUNCATE_EXISTING);
        ArrowFileWriter writer = new ArrowFileWriter(root, null, channel)) {
      load(root, List.copyOf(message.vectors().values()));
      writer.start();
      writer.writeBatch();
      writer.end();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Takes the values out of a list column of one row, without copying them. */
  private static FieldVector elements(FieldVector column) {
    if (!(column instanceof ListVector list)
        || !TYPES.contains(list.getDataVector().getMinorType())) {
      throw input("The column %s must be a list of float64, int32 or utf8.", column.getName());
    }
    TransferPair transfer = list.getDataVector().getTransferPair(Vectors.ALLOCATOR);
    transfer.transfer();
    return (FieldVector) transfer.getTo();
  }

  private static Field listOf(String name, FieldVector vector) {
    Field item = Field.nullable("item", vector.getField().getType());
    return new Field(name, FieldType.nullable(ArrowType.List.INSTANCE), List.of(item));
  }

  /** Makes each vector the only row of its list column, sharing its buffers. */
  private static void load(VectorSchemaRoot root, List<FieldVector> vectors) {
    try (ArrowBuf offsets = Vectors.ALLOCATOR.buffer(8L * vectors.size())) {
      List<ArrowFieldNode> nodes = new ArrayList<>();
      List<ArrowBuf> buffers = new ArrayList<>();
      for (int i = 0; i < vectors.size(); i++) {
        FieldVector vector = vectors.get(i);
        ArrowBuf bounds = offsets.slice(8L * i, 8);
        bounds.setInt(0, 0);
        bounds.setInt(4, vector.getValueCount());
        nodes.add(new ArrowFieldNode(1, 0));
        nodes.add(new ArrowFieldNode(vector.getValueCount(), vector.getNullCount()));
        buffers.add(Vectors.ALLOCATOR.getEmpty());
        buffers.add(bounds);
        buffers.addAll(vector.getFieldBuffers());
      }
      try (ArrowRecordBatch batch = new ArrowRecordBatch(1, nodes, buffers)) {
        new VectorLoader(root).load(batch);
      }
    }
  }
}
