package io.temperedot.benchmarks.speed;

import io.temperedot.internal.cli.Main;
import java.nio.charset.StandardCharsets;
import java.util.Scanner;
import org.apache.spark.sql.SparkSession;

/**
 * Runs each line of the standard input as a command line, all in one Spark session. Its words are
 * separated by tabs. After each command's own output comes a line "seconds" with its time.
 */
public final class WarmCommands {
  private WarmCommands() {}

  public static void main(String[] arguments) {
    SparkSession spark = SparkSession.builder().getOrCreate();
    for (Scanner lines = new Scanner(System.in, StandardCharsets.UTF_8); lines.hasNextLine(); ) {
      String[] words = lines.nextLine().split("\t");
      long start = System.nanoTime();
      Main.main(words);
      System.out.println("\nseconds " + (System.nanoTime() - start) / 1e9);
    }
    spark.stop();
  }
}
