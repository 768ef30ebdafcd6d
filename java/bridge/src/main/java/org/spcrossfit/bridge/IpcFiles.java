package org.spcrossfit.bridge;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.spcrossfit.api.SpcrossfitException.input;

import com.google.flatbuffers.FlatBufferBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.apache.arrow.flatbuf.Block;
import org.apache.arrow.flatbuf.Footer;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.MetadataVersion;
import org.apache.arrow.flatbuf.Schema;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.Float8Vector;
import org.apache.arrow.vector.IntVector;
import org.apache.arrow.vector.VarCharVector;
import org.apache.arrow.vector.ipc.ArrowStreamWriter;
import org.apache.arrow.vector.ipc.ReadChannel;
import org.apache.arrow.vector.ipc.WriteChannel;
import org.apache.arrow.vector.ipc.message.ArrowBlock;
import org.apache.arrow.vector.ipc.message.ArrowFieldNode;
import org.apache.arrow.vector.ipc.message.ArrowRecordBatch;
import org.apache.arrow.vector.ipc.message.IpcOption;
import org.apache.arrow.vector.ipc.message.MessageSerializer;
import org.apache.arrow.vector.types.FloatingPointPrecision;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.Field;
import org.apache.arrow.vector.types.pojo.FieldType;

/**
 * Messages as Arrow IPC files of one row, with a list column for each vector. The JVM needs {@code
 * --add-opens=java.base/java.nio=ALL-UNNAMED}.
 *
 * <p>Arrow's file reader and writer start a JSON library, which takes as long as several whole
 * fits. So this class frames the file itself, and leaves fields and record batches to Arrow.
 */
final class IpcFiles {
  private static final byte[] MAGIC = "ARROW1".getBytes(US_ASCII);
  private static final ArrowType DOUBLE =
      new ArrowType.FloatingPoint(FloatingPointPrecision.DOUBLE);
  private static final ArrowType INT = new ArrowType.Int(Integer.SIZE, true);

  /** A list column has a validity and an offset buffer before those of its values. */
  private static final int LIST_BUFFERS = 2;

  private IpcFiles() {}

  static void read(Path file, Message into) {
    try (FileChannel channel = FileChannel.open(file)) {
      Footer footer = footer(channel);
      if (footer.schema().fieldsLength() == 0) {
        return;
      }
      requireOneRow(footer.recordBatchesLength() == 1);
      Block at = footer.recordBatches(0);
      try (ArrowRecordBatch batch =
          MessageSerializer.deserializeRecordBatch(
              new ReadChannel(channel.position(at.offset())),
              new ArrowBlock(at.offset(), at.metaDataLength(), at.bodyLength()),
              Vectors.ALLOCATOR)) {
        unload(footer.schema(), batch, into);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static void write(Message message, Path file) {
    try (FileChannel channel = FileChannel.open(file, CREATE, WRITE, TRUNCATE_EXISTING)) {
      WriteChannel out = new WriteChannel(channel);
      out.write(MAGIC);
      out.align();
      FlatBufferBuilder head = new FlatBufferBuilder();
      ByteBuffer header =
          MessageSerializer.serializeMessage(
              head, MessageHeader.Schema, schema(head, message), 0, IpcOption.DEFAULT);
      MessageSerializer.writeMessageBuffer(out, header.remaining(), header);
      ArrowBlock block = writeBatch(out, message.vectors().values());
      ArrowStreamWriter.writeEndOfStream(out, IpcOption.DEFAULT);

      FlatBufferBuilder tail = new FlatBufferBuilder();
      int schema = schema(tail, message);
      Footer.startRecordBatchesVector(tail, 1);
      block.writeTo(tail);
      int batches = tail.endVector();
      tail.finish(Footer.createFooter(tail, MetadataVersion.V5, schema, 0, batches, 0));
      out.writeIntLittleEndian((int) out.write(tail.dataBuffer()));
      out.write(MAGIC);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A file ends with its footer, the footer's length and the magic word. */
  private static Footer footer(FileChannel channel) throws IOException {
    long end = channel.size() - Integer.BYTES - MAGIC.length;
    ByteBuffer last = bytes(channel, end, Integer.BYTES + MAGIC.length);
    if (!last.slice(Integer.BYTES, MAGIC.length).equals(ByteBuffer.wrap(MAGIC))) {
      throw new IOException("it is not a whole Arrow file");
    }
    return Footer.getRootAsFooter(bytes(channel, end - last.getInt(0), last.getInt(0)));
  }

  private static ByteBuffer bytes(FileChannel channel, long from, int length) throws IOException {
    if (from < 0 || length < 0) {
      throw new IOException("it is not a whole Arrow file");
    }
    ByteBuffer bytes = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    new ReadChannel(channel.position(from)).readFully(bytes);
    return bytes.flip();
  }

  /** Gives each list's values to a vector of their own, without copying them. */
  private static void unload(Schema schema, ArrowRecordBatch batch, Message into) {
    requireOneRow(batch.getLength() == 1);
    int buffer = 0;
    for (int column = 0; column < schema.fieldsLength(); column++) {
      Field field = Field.convertField(schema.fields(column));
      FieldVector vector = vectorFor(field);
      int first = buffer + LIST_BUFFERS;
      buffer = first + (vector instanceof VarCharVector ? 3 : 2);
      vector.loadFieldBuffers(
          batch.getNodes().get(2 * column + 1), batch.getBuffers().subList(first, buffer));
      into.add(field.getName(), vector);
    }
  }

  private static FieldVector vectorFor(Field column) {
    String name = column.getName();
    ArrowType type =
        column.getType() instanceof ArrowType.List ? column.getChildren().get(0).getType() : null;
    if (DOUBLE.equals(type)) {
      return new Float8Vector(name, Vectors.ALLOCATOR);
    }
    if (INT.equals(type)) {
      return new IntVector(name, Vectors.ALLOCATOR);
    }
    if (type instanceof ArrowType.Utf8) {
      return new VarCharVector(name, Vectors.ALLOCATOR);
    }
    throw input("The column %s must be a list of float64, int32 or utf8.", name);
  }

  private static void requireOneRow(boolean holds) {
    if (!holds) {
      throw input("A message file must hold one record batch of one row.");
    }
  }

  private static int schema(FlatBufferBuilder builder, Message message) {
    int[] fields =
        message.vectors().values().stream()
            .mapToInt(vector -> listOf(vector.getField()).getField(builder))
            .toArray();
    int all = Schema.createFieldsVector(builder, fields);
    Schema.startSchema(builder);
    Schema.addFields(builder, all);
    return Schema.endSchema(builder);
  }

  private static Field listOf(Field values) {
    Field item = Field.nullable("item", values.getType());
    return new Field(values.getName(), FieldType.nullable(ArrowType.List.INSTANCE), List.of(item));
  }

  /** Writes each vector as the only row of its list column. */
  private static ArrowBlock writeBatch(WriteChannel out, Collection<FieldVector> vectors)
      throws IOException {
    try (ArrowBuf offsets = Vectors.ALLOCATOR.buffer(8L * vectors.size())) {
      List<ArrowFieldNode> nodes = new ArrayList<>();
      List<ArrowBuf> buffers = new ArrayList<>();
      long next = 0;
      for (FieldVector vector : vectors) {
        ArrowBuf bounds = offsets.slice(next, 8);
        next += 8;
        bounds.setInt(0, 0);
        bounds.setInt(4, vector.getValueCount());
        nodes.add(new ArrowFieldNode(1, 0));
        nodes.add(new ArrowFieldNode(vector.getValueCount(), vector.getNullCount()));
        buffers.add(Vectors.ALLOCATOR.getEmpty());
        buffers.add(bounds);
        buffers.addAll(vector.getFieldBuffers());
      }
      try (ArrowRecordBatch batch = new ArrowRecordBatch(1, nodes, buffers)) {
        return MessageSerializer.serialize(out, batch);
      }
    }
  }
}
