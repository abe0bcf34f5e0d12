package io.temperedot.internal.store;

import io.temperedot.internal.problem.InvalidInput;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkEnv;
import org.apache.spark.deploy.SparkHadoopUtil;

/** Reads a small text file from any Hadoop file system, whether or not Spark has started. */
public final class StoredText {
  private StoredText() {}

  /** A file that is absent or may not be read is an {@link InvalidInput}. */
  public static String at(String uri) throws CharacterCodingException {
    SparkEnv running = SparkEnv.get();
    Configuration hadoop =
        SparkHadoopUtil.get().newConfiguration(running == null ? new SparkConf() : running.conf());
    byte[] content;
    try (InputStream in = Connectors.fileSystemOf(new Path(uri), hadoop).open(new Path(uri))) {
      content = in.readAllBytes();
    } catch (FileNotFoundException | IllegalArgumentException absent) {
      throw new InvalidInput("There is no file at %s. Check the path.", uri);
    } catch (IOException failure) {
      throw ReadFailures.explain(uri, "text", failure);
    }
    return StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(content)).toString();
  }
}
