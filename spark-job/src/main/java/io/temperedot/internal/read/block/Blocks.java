package io.temperedot.internal.read.block;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.block.FileIndex.Group;
import io.temperedot.internal.read.block.page.ParquetFile;
import io.temperedot.internal.store.Listing;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.util.SerializableConfiguration;

/**
 * A block matrix whose layout has been checked. Its values are read, and checked, by the first pass
 * over the strips.
 */
public record Blocks(int sources, int targets, Costs.Stored costs) {
  /** The subfolder in which {@code convert} keeps the sources' ids and weights. */
  public static final String SOURCES = "_sources";

  /** The same for the targets. */
  public static final String TARGETS = "_targets";

  /** In the footer of a file that {@code convert} wrote: the format's version. */
  public static final String VERSION_KEY = "temperedot.format_version";

  /** The version that this release writes and reads. */
  public static final String VERSION = "1";

  /** In the footer: how many files make up the matrix. */
  public static final String PARTS_KEY = "temperedot.parts";

  /** In the footer, if blocks without an allowed pair were left out. */
  public static final String GAPS_KEY = "temperedot.missing_blocks";

  /** In the metadata of a {@code matrix} column: its rows, or absent last blocks would not show. */
  public static final String ROWS_KEY = "temperedot.rows";

  /** The same for its columns. */
  public static final String COLUMNS_KEY = "temperedot.columns";

  /** The most blocks that a matrix may have, whatever the heap. */
  public static final long MOST_BLOCKS = 50_000_000;

  private static final int INDEX_TASKS_PER_WORKER = 4;

  /** Whether a table's columns, which may lack those that name folders, are a block matrix's. */
  public static boolean recognises(Collection<String> columns) {
    Predicate<String> has = name -> columns.stream().anyMatch(column -> isCalled(column, name));
    return Stream.of(Block.BLOCK_ROW, Block.BLOCK_COL).anyMatch(has)
        || Stream.of(Block.N_ROWS, Block.VALUES).allMatch(has)
        || (has.test(Block.MATRIX) && !has.test("cost"));
  }

  /**
   * What the caller knows beyond the blocks.
   *
   * @param allowed whether an absent block means forbidden pairs, and not a fault
   * @param leastSources if blocks may be absent, the matrix has at least this many rows
   */
  public record Gaps(boolean allowed, int leastSources, int leastTargets) {
    Gaps atLeast(int sources, int targets) {
      return new Gaps(allowed, Math.max(leastSources, sources), Math.max(leastTargets, targets));
    }
  }

  /** Checks the layout of blocks in a DataFrame. */
  public static Blocks inFrame(SparkWorkers workers, String name, Dataset<Row> rows, Gaps gaps) {
    FrameBlocks blocks = new FrameBlocks(workers, name, rows);
    Grid grid = blocks.grid(gaps);
    return adopt(workers, grid, blocks.strips(grid));
  }

  static boolean isCalled(String column, String name) {
    return column.strip().equalsIgnoreCase(name);
  }

  /**
   * Checks the layout of blocks in Parquet files.
   *
   * @param rows the same files as a DataFrame, which only MLlib's sparse blocks need
   */
  public static Blocks inFiles(
      SparkWorkers workers, Listing listing, Supplier<Dataset<Row>> rows, Gaps gaps) {
    String origin = listing.name();
    Shared<SerializableConfiguration> hadoop = workers.sharedHadoop();
    JavaRDD<FileIndex> indexing =
        workers
            .distribute(listing.files(), INDEX_TASKS_PER_WORKER * workers.parallelism())
            .map(file -> FileIndex.of(new ParquetFile(file), hadoop.get().value()));
    List<FileIndex> indices = workers.collect("index blocks", indexing);
    List<Group> groups = indices.stream().flatMap(index -> index.groups().stream()).toList();
    int[] firstBlocks = FileBlocks.firstBlocks(groups);
    Grid grid =
        new Grid(
            origin,
            BlockList.join(origin, indices.stream().map(FileIndex::blocks).toList()),
            number -> groups.get(GridSide.holding(firstBlocks, number)).file().toString(),
            wasConvertedWithGaps(origin, indices)
                ? new Gaps(true, gaps.leastSources, gaps.leastTargets)
                : gaps,
            workers.parallelism());
    if (indices.stream().anyMatch(FileIndex::sparse)) {

      return adopt(workers, grid, new FrameBlocks(workers, origin, rows.get()).strips(grid));
    }
    return adopt(workers, grid, new FileBlocks(grid, groups).strips(workers, hadoop));
  }

  /** A lost file would pass for forbidden pairs or a smaller matrix, so our files are counted. */
  private static boolean wasConvertedWithGaps(String origin, List<FileIndex> indices) {
    int parts = indices.stream().mapToInt(FileIndex::parts).max().orElse(0);
    if (indices.size() < parts) {
      throw new InvalidInput(
          "%s was written as %d files of blocks, and %d are there. Give the whole folder, or copy"
              + " it again.",
          origin, parts, indices.size());
    }
    return indices.stream().allMatch(FileIndex::gapsForbidden);
  }

  private static Blocks adopt(SparkWorkers workers, Grid grid, JavaRDD<CostStrip> strips) {
    long bytes = Double.BYTES * grid.storedPairs();
    return new Blocks(
        grid.sources().size(),
        grid.targets().size(),
        new Costs.Stored(workers.adopt("costs", strips, bytes), !grid.down().ofSources()));
  }
}
