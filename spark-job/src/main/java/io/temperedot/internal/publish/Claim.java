package io.temperedot.internal.publish;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Who asked for an output folder, and when. All of it is in the name of the lock file, so a lock
 * cannot be half-written. Names sort by time.
 *
 * @param machine equal for two processes only if each can see whether the other lives
 */
record Claim(long millis, String machine, long pid, int nonce) {
  private static final Pattern NAME =
      Pattern.compile("_lock-v1-(\\d{13})-(\\w+)-(\\d{1,18})-(\\d{1,9})");
  private static final String THIS_MACHINE = thisMachine();
  private static final Set<Claim> OPEN = ConcurrentHashMap.newKeySet();

  /** Linux gives a process's start time from a boot time that drifts with the clock. */
  private static final long START_SLACK_MILLIS = 5_000;

  /** What can be proved about the process behind a claim. */
  enum Owner {
    ALIVE,
    DEAD,
    UNKNOWN
  }

  /** A claim of this process, alive until {@link #end}. */
  static Claim begin() {
    Claim claim =
        new Claim(
            System.currentTimeMillis(),
            THIS_MACHINE,
            ProcessHandle.current().pid(),
            ThreadLocalRandom.current().nextInt(1_000_000_000));
    OPEN.add(claim);
    return claim;
  }

  static Optional<Claim> parse(String fileName) {
    Matcher parts = NAME.matcher(fileName);
    if (!parts.matches()) {
      return Optional.empty();
    }
    return Optional.of(
        new Claim(
            Long.parseLong(parts.group(1)),
            parts.group(2),
            Long.parseLong(parts.group(3)),
            Integer.parseInt(parts.group(4))));
  }

  void end() {
    OPEN.remove(this);
  }

  String fileName() {
    return String.format(Locale.ROOT, "_lock-v1-%013d-%s-%d-%d", millis, machine, pid, nonce);
  }

  Owner owner() {
    if (!machine.equals(THIS_MACHINE)) {
      return Owner.UNKNOWN;
    }
    if (pid == ProcessHandle.current().pid()) {
      return OPEN.contains(this) ? Owner.ALIVE : Owner.DEAD;
    }
    Optional<ProcessHandle> process = ProcessHandle.of(pid);
    if (process.isEmpty() || kernelFile("/proc/" + pid + "/status").contains("State:\tZ")) {
      return Owner.DEAD;
    }
    // A process that began after the claim has probably only inherited the number.
    return process
        .get()
        .info()
        .startInstant()
        .filter(start -> start.toEpochMilli() <= millis + START_SLACK_MILLIS)
        .map(start -> Owner.ALIVE)
        .orElse(Owner.UNKNOWN);
  }

  /**
   * The boot, the pid namespace and the user: containers share a kernel without seeing each other's
   * processes. Where the system does not tell these, no other process counts as on this machine.
   */
  private static String thisMachine() {
    String identity;
    try {
      identity =
          Files.readString(Path.of("/proc/sys/kernel/random/boot_id"))
              + Files.readSymbolicLink(Path.of("/proc/self/ns/pid"))
              + System.getProperty("user.name");
    } catch (IOException notLinux) {
      identity = UUID.randomUUID().toString();
    }
    UUID digest = UUID.nameUUIDFromBytes(identity.getBytes(StandardCharsets.UTF_8));
    return Long.toHexString(digest.getLeastSignificantBits());
  }

  private static String kernelFile(String path) {
    try {
      return Files.readString(Path.of(path), StandardCharsets.ISO_8859_1);
    } catch (IOException gone) {
      return "";
    }
  }
}
