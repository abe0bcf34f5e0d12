package io.temperedot.internal.read.parquet;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.block.page.Chunk;
import io.temperedot.internal.read.block.page.ChunkReader;
import io.temperedot.internal.read.block.page.Leaf;
import io.temperedot.internal.read.block.page.PageFile;
import io.temperedot.internal.read.block.page.ParquetFile;
import io.temperedot.internal.read.table.Quoted;
import io.temperedot.internal.read.table.Rows;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.commons.io.IOUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReaderImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/** Walks row groups. It holds one group's numbers at a time, and one page of its vectors. */
final class ParquetRows implements Rows {
  private final ParquetPart part;
  private final ParquetFile file;
  private final Configuration hadoop;
  private final ParquetFileReader reader;
  private final MessageType schema;
  private final @Nullable Object[] ids;
  private final double[][] numbers;
  private final List<ColumnReader> idReaders = new ArrayList<>();
  private @Nullable PageFile pages;
  private @Nullable Lists lists;
  private double @Nullable [] vector;
  private int group;
  private long rowsBefore;
  private long rows;
  private int row;

  ParquetRows(ParquetPart part, Configuration hadoop) {
    this.part = part;
    this.hadoop = hadoop;
    file = part.file();
    reader = file.open(hadoop);
    schema = reader.getFooter().getFileMetaData().getSchema();
    ids = new Object[part.wanted().ids().size()];
    numbers = new double[part.wanted().numbers().size()][];
  }

  @Override
  public boolean next() {
    try {
      if (++row >= rows && !nextGroup()) {
        close();
        return false;
      }
      for (int k = 0; k < ids.length; k++) {
        ids[k] = take(idReaders.get(k));
      }
      vector = lists == null ? null : lists.next();
      return true;
    } catch (InvalidInput | UncheckedIOException explained) {
      throw explained;
    } catch (IOException | RuntimeException thrown) {
      throw file.damaged(thrown);
    }
  }

  @Override
  public @Nullable Object id(int k) {
    return ids[k];
  }

  @Override
  public double number(int k) {
    return numbers[k][row];
  }

  @Override
  public double @Nullable [] vector() {
    return vector;
  }

  @Override
  public String place() {
    return file + ", row " + (rowsBefore + row + 1);
  }

  @Override
  public void close() {
    IOUtils.closeQuietly(reader, pages);
    pages = null;
  }

  private boolean nextGroup() throws IOException {
    List<BlockMetaData> groups = reader.getRowGroups();
    while (group < groups.size()) {
      BlockMetaData next = groups.get(group++);
      rowsBefore += rows;
      rows = next.getRowCount();
      if (rows > 0 && startsHere(next)) {
        openIds(group - 1);
        openNumbers(next);
        row = 0;
        return true;
      }
    }
    rows = 0;
    return false;
  }

  private boolean startsHere(BlockMetaData rowGroup) throws IOException {
    long start = rowGroup.getStartingPos();
    if (start < 0 || start >= file.length()) {
      throw new IOException("a row group lies outside the file");
    }
    return start >= part.from() && start < part.to();
  }

  private void openIds(int number) throws IOException {
    List<Type> fields = part.wanted().ids().stream().map(this::field).toList();
    if (fields.isEmpty()) {
      return;
    }
    reader.setRequestedSchema(new MessageType("ids", fields));
    PageReadStore store = reader.readRowGroup(number);
    idReaders.clear();
    for (int k = 0; k < ids.length; k++) {
      String name = fields.get(k).getName();
      if (!ParquetTable.idType(fields.get(k)).equals(part.wanted().idTypes().get(k))) {
        throw differs(name);
      }
      ColumnDescriptor column = schema.getColumnDescription(new String[] {name});
      idReaders.add(
          new ColumnReaderImpl(
              column, store.getPageReader(column), new PrimitiveConverter() {}, null));
    }
  }

  private void openNumbers(BlockMetaData rowGroup) throws IOException {
    if (pages == null) {
      pages = new PageFile(file.path(), file.length(), hadoop);
    }
    for (int k = 0; k < numbers.length; k++) {
      Chunk chunk = chunk(pages, rowGroup, part.wanted().numbers().get(k), 0);
      if (chunk.slots() != rows) {
        throw new IOException("its columns disagree on the number of rows");
      }
      numbers[k] = new ChunkReader(pages, chunk).readAll();
    }
    String name = part.wanted().vector();
    lists = name == null ? null : new Lists(pages, chunk(pages, rowGroup, name, 1));
  }

  private Chunk chunk(PageFile open, BlockMetaData rowGroup, String name, int depth)
      throws IOException {
    Leaf leaf =
        ParquetTable.leafOf(field(name))
            .filter(found -> found.maxRepetition() == depth)
            .orElseThrow(() -> differs(name));
    for (ColumnChunkMetaData column : rowGroup.getColumns()) {
      if (column.getPath().toArray()[0].equals(name)) {
        return Chunk.locate(open, leaf, column);
      }
    }
    throw differs(name);
  }

  private Type field(String name) {
    if (!schema.containsField(name)) {
      throw differs(name);
    }
    return schema.getType(name);
  }

  private InvalidInput differs(String column) {
    return new InvalidInput(
        "%s lacks the column %s, or has it with another type than the first file of its folder."
            + " Write all files with one schema.",
        file, Quoted.value(column));
  }

  private static @Nullable Object take(ColumnReader column) {
    Object id = null;
    ColumnDescriptor descriptor = column.getDescriptor();
    if (column.getCurrentDefinitionLevel() == descriptor.getMaxDefinitionLevel()) {
      id =
          switch (descriptor.getPrimitiveType().getPrimitiveTypeName()) {
            case INT32 -> (Object) column.getInteger();
            case INT64 -> (Object) column.getLong();
            default -> column.getBinary().toStringUsingUTF8();
          };
    }
    column.consume();
    return id;
  }

  /** The lists of one row group. */
  private final class Lists {
    private final ChunkReader values;
    private final long slots;
    private long slot;

    Lists(PageFile open, Chunk chunk) {
      values = new ChunkReader(open, chunk);
      slots = chunk.slots();
    }

    /** Lists should all be of one length, so it is only measured where they cannot be. */
    double[] next() throws IOException {
      long length = slots % rows == 0 ? slots / rows : values.listLength(slot);
      double[] list = new double[Math.toIntExact(length)];
      if (!values.read(slot, list, list.length, slot)) {
        throw new InvalidInput(
            "%s: the vectors in %s differ in length. Give every point the same number of"
                + " coordinates.",
            place(), Quoted.value(Objects.requireNonNull(part.wanted().vector())));
      }
      slot += Math.max(1, length);
      return list;
    }
  }
}
