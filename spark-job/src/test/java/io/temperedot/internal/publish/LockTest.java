package io.temperedot.internal.publish;

import static io.temperedot.internal.publish.Results.NEW;
import static io.temperedot.internal.publish.Results.OLD;
import static io.temperedot.internal.publish.Results.visible;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.temperedot.internal.problem.InvalidInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class LockTest {
  private final Configuration hadoop = new Configuration(false);
  @TempDir Path output;

  @Test
  void ofTwoRunsThatStartTogetherExactlyOneIsRefused() throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(2);
    CyclicBarrier together = new CyclicBarrier(2);
    Callable<Optional<Publication>> run =
        () -> {
          together.await();
          try {
            return Optional.of(open());
          } catch (InvalidInput refusal) {
            assertThat(refusal).hasMessageContaining("Another run");
            return Optional.empty();
          }
        };
    for (int round = 0; round < 5; round++) {
      List<Future<Optional<Publication>>> runs = threads.invokeAll(List.of(run, run));
      List<Publication> admitted =
          Stream.concat(runs.get(0).get().stream(), runs.get(1).get().stream()).toList();
      assertThat(admitted).hasSize(1);
      admitted.get(0).close();
    }
    threads.shutdown();
    assertThat(output).isEmptyDirectory();
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aProcessOnThisMachineHoldsItsLockExactlyWhileItLives() throws Exception {
    Process owner = new ProcessBuilder("sleep", "600").start();
    Claim ours = Claim.begin();
    ours.end();
    Path lock = plant(new Claim(ours.millis() - 1, ours.machine(), owner.pid(), 0));
    try {
      Files.setLastModifiedTime(lock, FileTime.fromMillis(0));
      assertThatThrownBy(this::open).hasMessageContaining("process " + owner.pid());
    } finally {
      owner.destroyForcibly().waitFor();
    }
    // A lease of a year shows that it is not the lease that frees the folder.
    hadoop.setLong(Publication.LEASE_SECONDS, Duration.ofDays(365).toSeconds());
    Files.setLastModifiedTime(lock, FileTime.from(Instant.now()));
    open().close();
    assertThat(output).isEmptyDirectory();
  }

  @Test
  void aLockFromElsewhereIsTakenOverWhenItsLeaseRunsOut() throws IOException {
    hadoop.setLong(Publication.LEASE_SECONDS, 1);
    Path lock = plant(new Claim(1, "elsewhere", 1, 0));
    open().close();
    assertThat(lock).doesNotExist();
  }

  @Test
  void aLockFromElsewhereThatIsRenewedRefusesUs() throws IOException {
    Path lock = plant(new Claim(1, "elsewhere", 1, 0));
    CompletableFuture<Publication> opening = CompletableFuture.supplyAsync(this::open);
    while (!opening.isDone()) {
      Files.setLastModifiedTime(lock, FileTime.from(Instant.now()));
    }
    assertThatThrownBy(opening::join).hasCauseInstanceOf(InvalidInput.class);
    assertThat(Results.everything(output)).containsOnlyKeys(lock.getFileName().toString());
  }

  @Test
  void theHolderRenewsItsLock() throws Exception {
    Folder folder = Folder.at("--output", output.toString(), hadoop);
    try (Lock lock = Lock.acquire(folder, Duration.ofMillis(240))) {
      Path file = output.resolve(lock.name());
      Files.setLastModifiedTime(file, FileTime.fromMillis(0));
      for (int k = 0; k < 3_000 && Files.getLastModifiedTime(file).toMillis() == 0; k++) {
        Thread.sleep(10);
      }
      assertThat(Files.getLastModifiedTime(file).toMillis()).isPositive();
    }
  }

  @Test
  void aRunThatLostItsLockLeavesItsSuccessorAlone() throws IOException {
    Publication stalled = open();
    try (Stream<Path> locks = Files.list(output)) {
      Files.delete(locks.findFirst().orElseThrow());
    }
    try (Publication successor = open()) {
      NEW.forEach(successor::write);
      OLD.forEach(stalled::write);
      assertThatThrownBy(stalled::commit).hasMessageContaining("another run took over");
      stalled.fail("late");
      stalled.close();
      successor.commit();
    }
    assertThat(visible(output)).isEqualTo(NEW);
  }

  private Publication open() {
    return Publication.open(hadoop, output.toString(), true, List.of());
  }

  private Path plant(Claim claim) throws IOException {
    return Files.createFile(output.resolve(claim.fileName()));
  }
}
