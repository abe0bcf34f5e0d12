package io.temperedot.internal.read.block;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.block.page.Chunk;
import io.temperedot.internal.read.block.page.ChunkReader;
import io.temperedot.internal.read.block.page.Leaf;
import io.temperedot.internal.read.block.page.PageFile;
import io.temperedot.internal.read.block.page.ParquetFile;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;

/**
 * What one file's small columns and page headers tell.
 *
 * @param groups each row group's values
 * @param sparse whether any block is one of MLlib's sparse matrices, which only Spark reads
 * @param parts how many files {@code convert} wrote together with this one; 0 if it is not ours
 * @param gapsForbidden whether {@code convert} left out blocks that have no allowed pair
 */
record FileIndex(
    BlockList blocks, List<Group> groups, boolean sparse, int parts, boolean gapsForbidden)
    implements Serializable {

  /** The values of some consecutive blocks, one list after another. */
  record Group(ParquetFile file, Chunk values, int blocks) implements Serializable {
    /** Finds the first block whose list is not as long as its shape. */
    InvalidInput misfit(PageFile pages, List<Block> claimed) throws IOException {
      ChunkReader reader = new ChunkReader(pages, values);
      long slot = 0;
      for (Block block : claimed) {
        long length = reader.listLength(slot);
        if (length != block.entries() && (length > 0 || block.entries() > 1)) {
          return block.wrongLength(file.toString(), length);
        }
        slot += block.entries();
      }
      throw new IOException("its columns disagree on the number of rows");
    }
  }

  static FileIndex of(ParquetFile file, Configuration hadoop) {
    ParquetMetadata footer = file.footer(hadoop);
    Map<String, String> notes = footer.getFileMetaData().getKeyValueMetaData();
    String version = notes.getOrDefault(Blocks.VERSION_KEY, Blocks.VERSION);
    if (!version.equals(Blocks.VERSION)) {
      throw new InvalidInput(
          "%s has blocks of format version %s, and this release reads version %s. Use a newer"
              + " Tempered OT.",
          file, version, Blocks.VERSION);
    }
    BlockLimits.checkBlocks(
        file.toString(), footer.getBlocks().stream().mapToLong(BlockMetaData::getRowCount).sum());
    return file.read(
        hadoop,
        pages -> {
          BlockList blocks = new BlockList();
          List<Group> groups = new ArrayList<>();
          boolean sparse = false;
          for (BlockMetaData rowGroup : footer.getBlocks()) {
            if (rowGroup.getRowCount() > 0) {
              RowGroup rows =
                  new RowGroup(file, pages, footer.getFileMetaData().getSchema(), rowGroup);
              boolean dense = rows.allDense();
              groups.add(rows.addTo(blocks, dense));
              if (!dense) {
                rows.decodeLists();
              }
              sparse |= !dense;
            }
          }
          return new FileIndex(
              blocks,
              groups,
              sparse,
              Integer.parseInt(notes.getOrDefault(Blocks.PARTS_KEY, "0")),
              notes.containsKey(Blocks.GAPS_KEY));
        });
  }

  private record RowGroup(
      ParquetFile file, PageFile pages, MessageType schema, BlockMetaData meta) {
    boolean allDense() throws IOException {
      return !isMllib() || Arrays.stream(numbers(Block.MATRIX, "type")).allMatch(type -> type == 1);
    }

    Group addTo(BlockList blocks, boolean checkLengths) throws IOException {
      boolean mllib = isMllib();
      double[] blockRows = numbers(Block.BLOCK_ROW);
      double[] blockCols = numbers(Block.BLOCK_COL);
      double[] rows = mllib ? numbers(Block.MATRIX, "numRows") : numbers(Block.N_ROWS);
      double[] columns = mllib ? numbers(Block.MATRIX, "numCols") : numbers(Block.N_COLS);
      double[] transposed = mllib ? numbers(Block.MATRIX, "isTransposed") : new double[0];
      String place = file.toString();
      int first = blocks.size();
      long slots = 0;
      for (int k = 0; k < blockRows.length; k++) {
        boolean columnMajor = mllib && transposed[k] != 1;
        Block block =
            Block.claimed(place, blockRows[k], blockCols[k], rows[k], columns[k], columnMajor);
        blocks.add(block);
        slots += block.entries();
      }
      String[] name =
          mllib ? new String[] {Block.MATRIX, Block.VALUES} : new String[] {Block.VALUES};
      Group group =
          new Group(file, chunk(1, name).orElseThrow(() -> lacks(name)), blockRows.length);
      if (checkLengths && slots != group.values().slots()) {
        throw group.misfit(
            pages, IntStream.range(first, blocks.size()).mapToObj(blocks::get).toList());
      }
      return group;
    }

    /** Spark reads sparse blocks, and would report a damaged page as a failure of its own. */
    void decodeLists() throws IOException {
      double[] scratch = new double[1 << 12];
      for (String field : List.of("colPtrs", "rowIndices", Block.VALUES)) {
        Chunk chunk = chunk(1, Block.MATRIX, field).orElseThrow(() -> lacks(Block.MATRIX, field));
        ChunkReader reader = new ChunkReader(pages, chunk);
        for (long slot = 0; slot < chunk.slots(); slot += scratch.length) {
          reader.read(slot, scratch, (int) Math.min(scratch.length, chunk.slots() - slot), slot);
        }
      }
    }

    private boolean isMllib() {
      return schema.getFields().stream()
          .map(Type::getName)
          .anyMatch(name -> Blocks.isCalled(name, Block.MATRIX));
    }

    /** A column with one number a row, stored in the file or named by a folder above it. */
    private double[] numbers(String... name) throws IOException {
      Optional<Chunk> chunk = chunk(0, name);
      if (chunk.isPresent()) {
        if (chunk.get().slots() != meta.getRowCount()) {
          throw new IOException("its columns disagree on the number of rows");
        }
        return new ChunkReader(pages, chunk.get()).readAll();
      }
      Matcher partition =
          Pattern.compile("(?i).*/" + name[0] + "=([^/]*)/.*").matcher(file.toString());
      if (!partition.matches()) {
        throw lacks(name);
      }
      double[] same = new double[Math.toIntExact(meta.getRowCount())];
      String text = partition.group(1);
      Arrays.fill(same, text.matches("-?\\d+(\\.\\d+)?") ? Double.parseDouble(text) : Double.NaN);
      return same;
    }

    private Optional<Chunk> chunk(int depth, String... name) throws IOException {
      List<ColumnDescriptor> columns = schema.getColumns();
      for (int k = 0; k < columns.size(); k++) {
        ColumnDescriptor column = columns.get(k);
        String[] path = column.getPath();
        if (path.length >= name.length
            && IntStream.range(0, name.length).allMatch(i -> Blocks.isCalled(path[i], name[i]))) {
          Optional<Leaf> leaf = Leaf.of(column).filter(found -> found.maxRepetition() == depth);
          if (leaf.isEmpty()) {
            throw Block.wrongColumns(
                file.toString(),
                "%s is not %s"
                    .formatted(
                        String.join(".", name),
                        depth == 0 ? "a number" : "a flat list of numbers"));
          }
          Optional<String> unreadable = ParquetFile.whyUnreadable(meta.getColumns().get(k));
          if (unreadable.isPresent()) {
            throw new InvalidInput("The column %s of %s %s", name[0], file, unreadable.get());
          }
          return Optional.of(Chunk.locate(pages, leaf.get(), meta.getColumns().get(k)));
        }
      }
      return Optional.empty();
    }

    private InvalidInput lacks(String... name) {
      return Block.wrongColumns(file.toString(), "it has no column " + String.join(".", name));
    }
  }
}
