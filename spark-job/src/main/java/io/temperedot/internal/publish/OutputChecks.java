package io.temperedot.internal.publish;

import io.temperedot.internal.problem.InvalidInput;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;

/** The checks that keep a run from deleting, or writing among, files that are the user's. */
final class OutputChecks {
  private static final int NAMED = 3;

  private OutputChecks() {}

  /** Refuses an output that is an input, contains one, or lies in one. */
  static void refuseOverlap(Folder output, List<String> inputs, Configuration configuration)
      throws IOException {
    String outer = canonical(output);
    for (String input : inputs) {
      String inner = canonical(Folder.at("The input", input, configuration));
      if (inner.startsWith(outer) || outer.startsWith(inner)) {
        throw new InvalidInput(
            "--output %s %s the input %s. Give an output folder apart from the inputs.",
            output,
            inner.equals(outer) ? "is" : inner.startsWith(outer) ? "contains" : "lies inside",
            input);
      }
    }
  }

  /** The files of the earlier result, if any. Refuses a folder that holds anything else. */
  static List<String> earlierResult(Folder output) throws IOException {
    Set<String> ours = new HashSet<>();
    Manifest.of(output)
        .ifPresent(
            manifest -> {
              ours.addAll(manifest.names());
              ours.addAll(List.of(Manifest.NAME, Publication.SUCCESS));
            });
    // The limit keeps a mistaken --output, such as a home folder, from being walked to its end.
    int limit = 2 * ours.size() + 100;
    Set<String> present = output.files(name -> !isBookkeeping(name), limit).keySet();
    List<String> foreign = new ArrayList<>(present);
    foreign.removeIf(name -> ours.contains(name) || isLitter(name, ours));
    if (!foreign.isEmpty()) {
      throw new InvalidInput(
          "--output %s holds files that Tempered OT did not write (%s%s), and --overwrite never"
              + " removes those. Give a new or empty folder, or move them away.",
          output,
          String.join(", ", foreign.subList(0, Math.min(NAMED, foreign.size()))),
          foreign.size() > NAMED ? " and more" : "");
    }
    return List.copyOf(present);
  }

  private static boolean isBookkeeping(String name) {
    return name.equals(Swap.WORK)
        || name.equals(Publication.FAILED)
        || Claim.parse(name).isPresent();
  }

  /** What looking at a result, or copying it with Hadoop's tools, leaves beside our files. */
  private static boolean isLitter(String name, Set<String> ours) {
    String checksummed = name.replaceFirst("(^|/)\\.([^/]+)\\.crc$", "$1$2");
    return ours.contains(checksummed) || ("/" + name).endsWith("/.DS_Store");
  }

  /** One spelling for each place, ending in a slash. */
  private static String canonical(Folder folder) throws IOException {
    URI uri = folder.path().toUri();
    String path = folder.isLocal() ? new File(uri.getPath()).getCanonicalPath() : uri.getPath();
    // The host without the port, which may be spelled out or left to the default.
    String host = Objects.toString(uri.getAuthority(), "").replaceFirst(":\\d+$", "");
    return uri.getScheme() + "://" + host + (path.endsWith("/") ? path : path + "/");
  }
}
