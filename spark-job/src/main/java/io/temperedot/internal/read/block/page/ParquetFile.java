package io.temperedot.internal.read.block.page;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import io.temperedot.internal.problem.InvalidInput;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;

/** A data file of the input, as it was when it was listed. */
@DefaultSerializer(JavaSerializer.class) // Kryo cannot take records.
public record ParquetFile(Path path, long length) implements Serializable {
  /** Work on a file's pages. */
  public interface Reading<T> {
    T from(PageFile pages) throws IOException;
  }

  /**
   * The files at or below a path or a glob, by name. Below it, Spark's rule holds: names that start
   * with a dot, or with an underscore and are not partitions, are not data.
   */
  public static List<ParquetFile> list(String name, Configuration hadoop) {
    Path root = new Path(name);
    List<ParquetFile> found = new ArrayList<>();
    try {
      FileSystem files = root.getFileSystem(hadoop);
      if (files.exists(root)) {
        FileStatus status = files.getFileStatus(root);
        if (status.isFile()) {
          return List.of(new ParquetFile(status.getPath(), status.getLen()));
        }
        walk(files, files.listStatus(root), found);
      } else {
        walk(files, Objects.requireNonNullElse(files.globStatus(root), new FileStatus[0]), found);
      }
    } catch (IOException thrown) {
      throw new UncheckedIOException(thrown);
    }
    if (found.isEmpty()) {
      throw new InvalidInput("There is no data file at %s. Check the path.", name);
    }
    found.sort(Comparator.comparing(file -> file.path().toString()));
    return found;
  }

  /** Opens the file with Parquet's own reader, which reads the footer. */
  public ParquetFileReader open(Configuration hadoop) {
    try {
      return ParquetFileReader.open(
          HadoopInputFile.fromPath(path, hadoop), HadoopReadOptions.builder(hadoop).build());
    } catch (IOException | RuntimeException thrown) {
      throw damaged(thrown);
    }
  }

  /** Opens the file for its pages. Whatever a decoder throws is taken for damage to the file. */
  public <T> T read(Configuration hadoop, Reading<T> reading) {
    try (PageFile pages = new PageFile(path, length, hadoop)) {
      return reading.from(pages);
    } catch (InvalidInput | UncheckedIOException explained) {
      throw explained;
    } catch (IOException | RuntimeException thrown) {
      throw damaged(thrown);
    }
  }

  /** The fault of a file that Parquet cannot make sense of. */
  public InvalidInput damaged(Exception cause) {
    String reason = Objects.requireNonNullElse(cause.getMessage(), "it ends too early");
    return new InvalidInput(
        "%s cannot be read as Parquet; it may be cut off or damaged (%s). Write or copy it again,"
            + " or move it away if it is not data.",
        this, reason.replace(path.toString(), "it").lines().findFirst().orElse(""));
  }

  @Override
  public String toString() {
    return "file".equals(path.toUri().getScheme()) ? path.toUri().getPath() : path.toString();
  }

  private static void walk(FileSystem files, FileStatus[] entries, List<ParquetFile> found)
      throws IOException {
    for (FileStatus entry : entries) {
      String name = entry.getPath().getName();
      if (name.startsWith(".") || (name.startsWith("_") && !name.contains("="))) {
        continue;
      }
      if (entry.isDirectory()) {
        walk(files, files.listStatus(entry.getPath()), found);
      } else {
        found.add(new ParquetFile(entry.getPath(), entry.getLen()));
      }
    }
  }
}
