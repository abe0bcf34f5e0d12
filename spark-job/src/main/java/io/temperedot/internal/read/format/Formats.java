package io.temperedot.internal.read.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.read.csv.CsvFile;
import io.temperedot.internal.read.csv.CsvFiles;
import io.temperedot.internal.read.csv.CsvOptions;
import io.temperedot.internal.read.table.Storage;
import io.temperedot.internal.store.DataFile;
import io.temperedot.internal.store.Globs;
import io.temperedot.internal.store.Listing;
import io.temperedot.internal.store.ReadFailures;
import io.temperedot.internal.store.TableLog;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.Path;

/** Tells formats apart: a table by the log in its folder, and files by their content. */
public final class Formats {
  private static final int HEAD_BYTES = 256;

  // A text can start with the same letters. In the binary formats, no letter follows them.
  private static final Pattern PARQUET = Pattern.compile("PAR1([^ -~\r\n\t]|\\z)");
  private static final Pattern ORC = Pattern.compile("(?s)ORC.*[\\x00-\\x08]");

  /** An object or an array of them, perhaps after the bytes of UTF-8's byte-order mark. */
  private static final Pattern JSON =
      Pattern.compile("(\u00ef\u00bb\u00bf)?\\s*(\\[\\s*]\\s*\\z|(\\[\\s*)?\\{\\s*[\"}])");

  private static final Pattern SHEET = Pattern.compile("(?is)(.*?\\.xls[xm])#(.+)");

  private Formats() {}

  /**
   * What is stored at a path or a glob, or on the sheet that BOOK.xlsx#SHEET names.
   *
   * @param known whether a column's name is one that the readers look for, which shows a CSV header
   */
  public static Storage at(
      SparkWorkers workers, String location, CsvOptions csv, Predicate<String> known) {
    Matcher sheet = SHEET.matcher(location);
    if (sheet.matches()) {
      return new CsvFiles(
          workers, Listing.of(sheet.group(1), workers.hadoop()), sheet.group(2), csv, known);
    }
    Listing listing = Listing.of(location, workers.hadoop());
    if (listing.log().equals(Optional.of(TableLog.STREAM))) {
      listing = committed(workers, listing);
    } else if (listing.log().isPresent()) {
      return SparkTables.logged(workers, listing);
    }
    DataFile largest = listing.largest();
    String name = largest.path().getName();
    CsvFile file = CsvFile.open(largest, workers.hadoop());
    String head =
        file.isWorkbook() ? "" : new String(file.head(workers.hadoop(), HEAD_BYTES), ISO_8859_1);
    if (PARQUET.matcher(head).lookingAt() || name.endsWith(".parquet")) {
      return new ParquetFiles(workers, listing);
    }
    if (ORC.matcher(head).lookingAt() || name.endsWith(".orc")) {
      return new OrcFiles(workers, listing);
    }
    if (JSON.matcher(head).lookingAt()) {
      return new JsonFiles(workers, listing, head.replaceFirst("^[^\\[{]*", "").startsWith("["));
    }
    return new CsvFiles(workers, listing, "", csv, known);
  }

  /** The files that a stream has committed, which Spark takes from its log. */
  private static Listing committed(SparkWorkers workers, Listing listing) {
    List<DataFile> files = new ArrayList<>();
    try {
      for (String file :
          workers.session().read().text(Globs.literal(listing.root().toString())).inputFiles()) {
        Path path = new Path(URI.create(file));
        files.add(
            new DataFile(path, path.getFileSystem(workers.hadoop()).getFileStatus(path).getLen()));
      }
    } catch (IOException thrown) {
      throw ReadFailures.explain(listing.name(), "the output of a stream", thrown);
    }
    return listing.with(files);
  }
}
