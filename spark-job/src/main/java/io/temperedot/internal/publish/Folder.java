package io.temperedot.internal.publish;

import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.store.Connectors;
import io.temperedot.internal.store.ReadFailures;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** A folder on a Hadoop file system, which need not exist yet. Names are relative to it. */
public record Folder(FileSystem fileSystem, Path path) {

  /** The folder that the user gave for an option. */
  public static Folder at(String option, String location, Configuration configuration) {
    try {
      Path path = new Path(location);
      FileSystem fileSystem = fileSystemOf(path, configuration);
      return new Folder(fileSystem, fileSystem.makeQualified(path));
    } catch (IOException failure) {
      throw new UncheckedIOException("Could not reach " + location + ": " + failure, failure);
    } catch (IllegalArgumentException unusable) {
      throw new InvalidInput(
          "%s '%s' is not a location that can be opened (%s). Give a local folder, or a URI of a"
              + " file system that this Spark has a connector for.",
          option, location, String.valueOf(unusable.getMessage()));
    }
  }

  /** A path's file system. The local one writes no checksum files and forks no processes. */
  public static FileSystem fileSystemOf(Path path, Configuration configuration) throws IOException {
    String scheme = path.toUri().getScheme();
    if (!"file"
        .equals(scheme != null ? scheme : FileSystem.getDefaultUri(configuration).getScheme())) {
      return Connectors.fileSystemOf(path, configuration);
    }
    FileSystem local = new LocalFiles();
    local.initialize(local.getUri(), configuration);
    return local;
  }

  /** Whether a write failed for want of room. Java tells that only in the system's words. */
  public static boolean isFull(Throwable thrown) {
    return ReadFailures.reason(thrown)
        .matches("(?i).*(no space left|not enough space|quota.* exceeded).*");
  }

  public Path resolve(String name) {
    return new Path(path, new Path(null, null, name));
  }

  public Folder child(String name) {
    return new Folder(fileSystem, resolve(name));
  }

  public boolean has(String name) throws IOException {
    return fileSystem.exists(resolve(name));
  }

  /** What the folder holds directly; nothing if it is absent. */
  public List<FileStatus> entries() throws IOException {
    try {
      return Arrays.asList(fileSystem.listStatus(path));
    } catch (FileNotFoundException absent) {
      return List.of();
    }
  }

  public byte[] read(String name) throws IOException {
    try (InputStream in = fileSystem.open(resolve(name))) {
      return in.readAllBytes();
    }
  }

  /** Creates or replaces a file, and the folders above it. */
  public void write(String name, byte[] content) throws IOException {
    try (OutputStream out = fileSystem.create(resolve(name), true)) {
      out.write(content);
    }
  }

  /** Removes a file, or a folder with all that it holds, if it is there. */
  public void delete(String name) throws IOException {
    if (!fileSystem.delete(resolve(name), true) && has(name)) {
      throw new IOException("Could not delete " + resolve(name));
    }
  }

  /** The location as a user would type it. */
  @Override
  public String toString() {
    return isLocal() ? path.toUri().getPath() : path.toString();
  }

  boolean isLocal() {
    return fileSystem instanceof LocalFiles;
  }

  /** The lengths of all files at any depth. */
  SortedMap<String, Long> files() throws IOException {
    return files(name -> true, Integer.MAX_VALUE);
  }

  /** The lengths of at most {@code limit} files, entering and taking only the accepted names. */
  SortedMap<String, Long> files(Predicate<String> accepted, int limit) throws IOException {
    SortedMap<String, Long> found = new TreeMap<>();
    collect("", accepted, limit, found);
    return found;
  }

  /** Moves one file to the same name in another folder, where that name must be free. */
  void move(String name, Folder destination) throws IOException {
    Path to = destination.resolve(name);
    if (!fileSystem.mkdirs(to.getParent()) || !fileSystem.rename(resolve(name), to)) {
      throw new IOException("Could not move " + resolve(name) + " to " + to);
    }
  }

  /** Removes the folders directly in this one that led to these files and now hold no file. */
  void prune(List<String> formerFiles) throws IOException {
    List<String> folders =
        formerFiles.stream()
            .filter(name -> name.contains("/"))
            .map(name -> name.substring(0, name.indexOf('/')))
            .distinct()
            .toList();
    for (String folder : folders) {
      if (child(folder).files(name -> true, 1).isEmpty()) {
        delete(folder);
      }
    }
  }

  private void collect(
      String prefix, Predicate<String> accepted, int limit, SortedMap<String, Long> found)
      throws IOException {
    for (FileStatus entry : entries()) {
      String name = prefix + entry.getPath().getName();
      if (found.size() >= limit || !accepted.test(name)) {
        continue;
      }
      if (entry.isDirectory()) {
        new Folder(fileSystem, entry.getPath()).collect(name + "/", accepted, limit, found);
      } else {
        found.put(name, entry.getLen());
      }
    }
  }
}
