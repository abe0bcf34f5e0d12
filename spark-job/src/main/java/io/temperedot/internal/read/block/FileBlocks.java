package io.temperedot.internal.read.block;

import io.temperedot.internal.cluster.Shared;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.read.block.FileIndex.Group;
import io.temperedot.internal.read.block.page.Chunk;
import io.temperedot.internal.read.block.page.ChunkReader;
import io.temperedot.internal.read.block.page.PageFile;
import io.temperedot.internal.read.block.page.ParquetFile;
import io.temperedot.internal.strategy.Strategy;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.util.SerializableConfiguration;

/** Dense blocks in Parquet files, whose every value has a known place among the pages. */
final class FileBlocks implements Serializable {
  private static final long serialVersionUID = 1;

  /** The values that a task of the shuffle holds at a time. */
  private static final int SHARE_ENTRIES = 1 << 21;

  private final Grid grid;
  private final Group[] groups;
  private final int[] firstBlocks;
  private final long[] firstSlots;

  /** Some lines of the block with a given number. */
  private record Lines(int block, int first, int end) {}

  FileBlocks(Grid grid, List<Group> rowGroups) {
    this.grid = grid;
    groups = rowGroups.toArray(Group[]::new);
    firstBlocks = firstBlocks(rowGroups);
    firstSlots = new long[firstBlocks[groups.length]];
    for (int group = 0; group < groups.length; group++) {
      for (int k = firstBlocks[group] + 1; k < firstBlocks[group + 1]; k++) {
        firstSlots[k] = firstSlots[k - 1] + grid.block(k - 1).entries();
      }
    }
  }

  /** The number of each row group's first block, and at the end the number of blocks. */
  static int[] firstBlocks(List<Group> groups) {
    int[] firsts =
        IntStream.concat(IntStream.of(0), groups.stream().mapToInt(Group::blocks)).toArray();
    Arrays.parallelPrefix(firsts, Integer::sum);
    return firsts;
  }

  /** One strip in each partition. */
  JavaRDD<CostStrip> strips(SparkWorkers workers, Shared<SerializableConfiguration> hadoop) {
    Shared<FileBlocks> shared = workers.share(this);
    if (Strategy.readsBlocksInPlace(slotsTouched(), grid.storedPairs())) {
      return workers
          .numbers(grid.strips())
          .map(strip -> shared.get().strip(strip, hadoop.get().value()));
    }
    JavaRDD<Slab> slabs =
        workers
            .distribute(shares(), grid.strips())
            .flatMap(share -> shared.get().slabs(share, hadoop.get().value()).iterator());
    return SlabShuffle.strips(workers.share(grid), slabs);
  }

  private CostStrip strip(int strip, Configuration hadoop) {
    StripAssembly assembly = new StripAssembly(grid, strip);
    read(linesOfStrip(strip), hadoop, assembly::add);
    return assembly.finish();
  }

  private List<Lines> linesOfStrip(int strip) {
    return Arrays.stream(grid.blocksOfStrip(strip))
        .mapToObj(
            number -> {
              Block block = grid.block(number);
              return new Lines(number, grid.firstLine(block, strip), grid.endLine(block, strip));
            })
        .toList();
  }

  /** How many values the strips' tasks would decompress together, each reading for itself. */
  private long slotsTouched() {
    long touched = 0;
    for (int strip = 0; strip < grid.strips(); strip++) {
      int group = -1;
      long counted = 0;
      for (Lines lines : linesOfStrip(strip)) {
        if (groupOf(lines) != group) {
          group = groupOf(lines);
          counted = 0;
        }
        Chunk chunk = groups[group].values();
        long from = chunk.firstSlots()[chunk.pageOf(slotOf(lines.block(), lines.first()))];
        long to = chunk.firstSlots()[chunk.pageOf(slotOf(lines.block(), lines.end()) - 1) + 1];
        touched += to - Math.max(from, counted);
        counted = to;
      }
    }
    return touched;
  }

  /** From a line of one block up to a line of another, in the order of the input. */
  private record Share(int firstBlock, int firstLine, int lastBlock, int endLine)
      implements Serializable {}

  /** All lines, in runs that fit a task's memory. A run never ends twice in one page. */
  private List<Share> shares() {
    List<Share> shares = new ArrayList<>();
    for (int group = 0; group < groups.length; group++) {
      Chunk chunk = groups[group].values();
      int firstBlock = firstBlocks[group];
      int firstLine = 0;
      long from = 0;
      for (int number = firstBlock; number < firstBlocks[group + 1]; number++) {
        Block block = grid.block(number);
        for (int line = 0; line < block.lines(); ) {
          line = Math.min(block.lines(), line + Slab.linesOf(block));
          long to = slotOf(number, line);
          if (to == chunk.slots()
              || (to - from >= SHARE_ENTRIES && chunk.pageOf(to) > chunk.pageOf(from))) {
            shares.add(new Share(firstBlock, firstLine, number, line));
            firstBlock = number;
            firstLine = line;
            from = to;
          }
        }
      }
    }
    return shares;
  }

  private List<Slab> slabs(Share share, Configuration hadoop) {
    List<Lines> wanted =
        IntStream.rangeClosed(share.firstBlock(), share.lastBlock())
            .mapToObj(
                number ->
                    new Lines(
                        number,
                        number == share.firstBlock() ? share.firstLine() : 0,
                        number == share.lastBlock() ? share.endLine() : grid.block(number).lines()))
            .toList();
    List<Slab> slabs = new ArrayList<>();
    read(wanted, hadoop, slab -> slabs.add(slab.copy()));
    return slabs;
  }

  /**
   * Lends slabs of the wanted lines, which come in the order of the input. Opens each file once.
   */
  private void read(List<Lines> wanted, Configuration hadoop, Consumer<Slab> sink) {
    double[] buffer =
        new double
            [wanted.stream()
                .map(lines -> grid.block(lines.block()))
                .mapToInt(block -> Slab.linesOf(block) * block.lineLength())
                .max()
                .orElse(0)];
    for (List<Lines> ofFile : runs(wanted, this::fileOf)) {
      groups[groupOf(ofFile.get(0))]
          .file()
          .read(
              hadoop,
              pages -> {
                for (List<Lines> ofGroup : runs(ofFile, this::groupOf)) {
                  readGroup(pages, ofGroup, buffer, sink);
                }
                return ofFile;
              });
    }
  }

  private void readGroup(PageFile pages, List<Lines> wanted, double[] buffer, Consumer<Slab> sink)
      throws IOException {
    int group = groupOf(wanted.get(0));
    ChunkReader reader = new ChunkReader(pages, groups[group].values());
    String place = groups[group].file().toString();
    for (Lines lines : wanted) {
      Block block = grid.block(lines.block());
      for (int line = lines.first(), count; line < lines.end(); line += count) {
        count = Math.min(Slab.linesOf(block), lines.end() - line);
        long slot = slotOf(lines.block(), line);
        if (!reader.read(slot, buffer, count * block.lineLength(), firstSlots[lines.block()])) {
          IntStream numbers = IntStream.range(firstBlocks[group], firstBlocks[group + 1]);
          throw groups[group].misfit(pages, numbers.mapToObj(grid::block).toList());
        }
        sink.accept(Slab.checked(grid, place, block, line, count, buffer));
      }
    }
  }

  private static <K> List<List<Lines>> runs(List<Lines> all, Function<Lines, K> key) {
    return List.copyOf(
        all.stream()
            .collect(Collectors.groupingBy(key, LinkedHashMap::new, Collectors.toList()))
            .values());
  }

  private long slotOf(int block, int line) {
    return firstSlots[block] + (long) line * grid.block(block).lineLength();
  }

  private int groupOf(Lines lines) {
    return GridSide.holding(firstBlocks, lines.block());
  }

  private ParquetFile fileOf(Lines lines) {
    return groups[groupOf(lines)].file();
  }
}
