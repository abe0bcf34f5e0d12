package io.temperedot.internal.cli;

import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Where the command line prints.
 *
 * @param out the result, and nothing else
 * @param err progress and faults
 * @param terminal whether a line on {@code err} can be redrawn
 */
record Streams(PrintStream out, PrintStream err, boolean terminal) {
  static boolean errIsTerminal() {
    if (System.getenv().getOrDefault("TERM", "dumb").equals("dumb")) {
      return false;
    }
    // The script passes standard error through a filter, and so must say what is behind that.
    if (System.getenv().containsKey("TEMPERED_OT_TERMINAL")) {
      return true;
    }
    try {
      return Files.readSymbolicLink(Path.of("/proc/self/fd/2"))
          .toString()
          .matches("/dev/(pts|tty).*");
    } catch (IOException notLinux) {
      // This tells only of standard input and output, and from Java 22 to 24 it is never null.
      int java = Runtime.version().feature();
      return (java < 22 || java > 24) && System.console() != null;
    }
  }
}
