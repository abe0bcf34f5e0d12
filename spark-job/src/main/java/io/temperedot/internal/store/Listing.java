package io.temperedot.internal.store;

import io.temperedot.internal.problem.InvalidInput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * The data files at or below a path or a glob, in the order of their names.
 *
 * @param name the location as the user gave it
 * @param log the log that the folder has; if it has one, no file is listed
 * @param complete whether these are all the data files at or below {@code root}
 */
public record Listing(
    String name, Path root, Optional<TableLog> log, List<DataFile> files, boolean complete) {

  /** What Hudi puts into each partition's folder, whatever that is called. */
  private static final String HUDI_PARTITION = ".hoodie_partition_metadata";

  /** Lists a location. Spark's rule says which names below it are not data. */
  public static Listing of(String name, Configuration hadoop) {
    try {
      Path given = new Path(name);
      FileSystem system = Connectors.fileSystemOf(given, hadoop);
      return list(name, system, system.makeQualified(given));
    } catch (IllegalArgumentException malformed) {
      throw new InvalidInput(
          "'%s' is not a path (%s). Check it.", name, ReadFailures.reason(malformed));
    } catch (IOException thrown) {
      throw ReadFailures.explain(name, "a folder", thrown);
    }
  }

  /** Whether Spark passes over a file or folder of this name. */
  public static boolean isHidden(String name) {
    return name.startsWith(".")
        || (name.startsWith("_") && !name.contains("="))
        || name.endsWith("._COPYING_");
  }

  /** The same location with only these files, of which there must be one. */
  public Listing with(List<DataFile> some) {
    return new Listing(name, root, Optional.empty(), checked(name, some), false);
  }

  /** The location of a file or folder directly below the root, hidden or not, if it is there. */
  public Optional<String> child(String childName, Configuration hadoop) {
    Path child = new Path(new Path(name), childName);
    try {
      return child.getFileSystem(hadoop).exists(child)
          ? Optional.of(child.toString())
          : Optional.empty();
    } catch (IOException thrown) {
      throw ReadFailures.explain(name, "a folder", thrown);
    }
  }

  /** Reads something small from every file, many at a time. */
  public <T> Map<DataFile, T> readEach(Function<DataFile, T> reader) {
    try {
      List<T> answers = Requests.map(files, reader::apply);
      Map<DataFile, T> read = new LinkedHashMap<>();
      for (int k = 0; k < files.size(); k++) {
        read.put(files.get(k), answers.get(k));
      }
      return read;
    } catch (IOException thrown) {
      throw ReadFailures.explain(name, "a folder", thrown);
    }
  }

  public DataFile largest() {
    return Collections.max(files, Comparator.comparingLong(DataFile::length));
  }

  /** The names of the folders between the root and a file; none for a file that a glob found. */
  public List<String> foldersAbove(DataFile file) {
    List<String> folders = new ArrayList<>();
    Path folder = file.path().getParent();
    for (; folder != null && folder.depth() > root.depth(); folder = folder.getParent()) {
      folders.add(0, folder.getName());
    }
    return folder != null && folder.toUri().getPath().equals(root.toUri().getPath())
        ? folders
        : List.of();
  }

  private static Listing list(String name, FileSystem system, Path root) throws IOException {
    List<DataFile> found = new ArrayList<>();
    boolean exists = system.exists(root);
    FileStatus status = exists ? system.getFileStatus(root) : null;
    if (status == null) {
      FileStatus[] matches = Objects.requireNonNullElse(system.globStatus(root), new FileStatus[0]);
      for (Path parent :
          Arrays.stream(matches).map(match -> match.getPath().getParent()).distinct().toList()) {
        refuseInsideTable(name, system, parent);
        if (system.globStatus(
                    new Path(Globs.literal(parent.toString()) + "/" + HUDI_PARTITION + "*"))
                .length
            > 0) {
          throw hudiPartition(name, parent);
        }
      }
      walk(name, system, matches, found);
    } else if (status.isDirectory()) {
      FileStatus[] entries = system.listStatus(root);
      Optional<TableLog> log = logOf(system, root, entries);
      if (log.isPresent()) {
        return new Listing(name, root, log, List.of(), false);
      }
      if (isPartOfTable(root)) {
        refuseInsideTable(name, system, root.getParent());
      }
      walk(name, system, entries, found);
    } else if (TableLog.isIcebergVersion(root)) {
      return new Listing(name, root, Optional.of(TableLog.ICEBERG), List.of(), false);
    } else {
      found.add(new DataFile(status.getPath(), status.getLen()));
    }
    // EMR marks each folder with an empty file beside it, which Spark must not find either.
    boolean marked =
        found.removeIf(file -> file.length() == 0 && file.path().getName().endsWith("_$folder$"));
    return new Listing(name, root, Optional.empty(), checked(name, found), exists && !marked);
  }

  private static void walk(
      String name, FileSystem system, FileStatus[] entries, List<DataFile> found)
      throws IOException {
    for (FileStatus entry : entries) {
      if (entry.getPath().getName().startsWith(HUDI_PARTITION)) {
        throw hudiPartition(name, entry.getPath().getParent());
      }
      if (isHidden(entry.getPath().getName())) {
        continue;
      }
      if (entry.isDirectory()) {
        FileStatus[] inner = system.listStatus(entry.getPath());
        refuse(name, entry.getPath(), logOf(system, entry.getPath(), inner));
        walk(name, system, inner, found);
      } else {
        found.add(new DataFile(entry.getPath(), entry.getLen()));
      }
    }
  }

  private static Optional<TableLog> logOf(FileSystem system, Path folder, FileStatus[] entries)
      throws IOException {
    return TableLog.of(
        system,
        folder,
        log -> Arrays.stream(entries).anyMatch(entry -> entry.getPath().getName().equals(log)));
  }

  /** Tables keep their files in partition folders, and Iceberg those under {@code data}. */
  private static boolean isPartOfTable(Path folder) {
    return folder.getName().contains("=") || folder.getName().equals("data");
  }

  private static void refuseInsideTable(String name, FileSystem system, Path folder)
      throws IOException {
    try {
      refuse(name, folder, TableLog.of(system, folder, log -> true));
    } catch (IOException thrown) {
      // A user may have the right to read a folder, and not the one above it.
      if (!ReadFailures.isDenied(thrown)) {
        throw thrown;
      }
    }
    if (isPartOfTable(folder)) {
      refuseInsideTable(name, system, folder.getParent());
    }
  }

  private static void refuse(String name, Path table, Optional<TableLog> log) {
    if (log.isPresent()) {
      throw new InvalidInput(
          "%s takes in files of %s, %s, and only its log tells which of them count. Give that folder"
              + " itself, and choose rows with --source-where or --target-where.",
          name, log.get(), DataFile.display(table));
    }
  }

  private static InvalidInput hudiPartition(String name, Path folder) {
    return new InvalidInput(
        "%s takes in %s, a partition of a Hudi table, and only the table's log tells which of its files count. Give the table's folder, and choose rows with --source-where or --target-where.",
        name, DataFile.display(folder));
  }

  private static List<DataFile> checked(String name, List<DataFile> files) {
    if (files.isEmpty()) {
      throw new InvalidInput("There is no data file at %s. Check the path.", name);
    }
    for (DataFile file : files) {
      if (file.path().getName().contains(":") && "file".equals(file.path().toUri().getScheme())) {
        throw new InvalidInput(
            "%s has a colon in its name, and Hadoop cannot open such a file. Rename it.", file);
      }
    }
    return files.stream().sorted(Comparator.comparing(file -> file.path().toString())).toList();
  }
}
