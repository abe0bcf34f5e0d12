package io.temperedot.internal.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.cost.stored.CostStrip;
import io.temperedot.internal.cost.stored.DenseCosts;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.problem.Strength;
import io.temperedot.internal.publish.Folder;
import io.temperedot.internal.strip.Threads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckpointsTest {
  private static final double[] SOURCES = {1, 2};
  private static final double[] TARGETS = {1, 1, 1};
  private static final double[][] COSTS = {{1, 2, 3}, {4, 5, 6}};
  private static final Problem PROBLEM = stored(SOURCES, new DenseCosts(0, COSTS));
  private static final Settings SETTINGS = Settings.builder().t(1.5).maxIterations(10_000).build();

  @TempDir Path folder;
  private long now;

  @Test
  void theLatestCheckpointIsResumedBitForBitUntilDiscarded() {
    assertThat(open().start()).isEmpty();
    save(1, 2, 3);
    Checkpoints rerun = open();
    assertResumesAt(rerun, 3);
    assertThat(rerun.notes()).containsExactly("Resumed from the checkpoint of iteration 3.");
    rerun.discard();
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aTornOrDamagedFileLeavesTheOneBefore() throws IOException {
    save(1);
    save(2);
    Path newer = files().get(1);
    byte[] whole = Files.readAllBytes(newer);
    for (int k = 0; k < whole.length; k++) {
      byte[] flipped = whole.clone();
      flipped[k] ^= 1;
      for (byte[] damaged : List.of(Arrays.copyOf(whole, k), flipped)) {
        Files.write(newer, damaged);
        assertThat(open().start().map(Start::iterations)).as("byte %d", k).hasValue(1);
      }
    }
    byte[] sound = Files.readAllBytes(files().get(0));
    save(3);
    assertThat(files().get(0)).hasBinaryContent(sound);
  }

  @Test
  void aCheckpointOfAnotherProblemIsNamedAndKeptButNotUsed() throws IOException {
    save(7);
    Checkpoints other = open(PROBLEM, Settings.builder().t(1.2).build());
    assertThat(other.start()).isEmpty();
    assertThat(other.notes()).singleElement().asString().contains("other data or settings");
    other.discard();
    assertThat(files()).hasSize(1);
  }

  @Test
  void everyChangeOfDataOrSettingsChangesTheFingerprint() {
    double[][] line = {{0, 0}, {1, 0}, {2, 0}};
    double[][] two = {{0, 1}, {1, 1}};
    Stream<Problem> problems =
        Stream.of(
            PROBLEM,
            stored(new double[] {2, 1}, new DenseCosts(0, COSTS)),
            stored(SOURCES, new DenseCosts(0, new double[][] {COSTS[1], COSTS[0]})),
            stored(SOURCES, new DenseCosts(0, new double[][] {{2, 1, 3}, COSTS[1]})),
            stored(SOURCES, new DenseCosts(0, new double[][] {{1, 2, Math.nextUp(3.0)}, COSTS[1]})),
            new Problem(SOURCES, new double[] {1, 2, 0}, PROBLEM.costs()),
            new Problem(SOURCES, TARGETS, new Costs.Points(two, line, Metric.EUCLIDEAN)),
            new Problem(SOURCES, TARGETS, new Costs.Points(two, line, Metric.CITYBLOCK)),
            new Problem(
                SOURCES,
                TARGETS,
                new Costs.Points(Arrays.copyOf(line, 2), line, Metric.CITYBLOCK)));
    Stream<Settings.Builder> settings =
        Stream.of(
            Settings.builder().t(1.4),
            Settings.builder().solver(Settings.Solver.SINKHORN),
            Settings.builder().objective(Settings.Objective.MEASURED),
            Settings.builder().strength(new Strength.Links(9)),
            Settings.builder().strength(new Strength.Radius(8)),
            Settings.builder().tolerance(1e-7),
            Settings.builder().singlePrecision(true),
            Settings.builder().normalize(true),
            Settings.builder().temperedWeights(true),
            Settings.builder().targetCapacity(true),
            Settings.builder().relaxSource(1),
            Settings.builder().relaxTarget(1));
    assertThat(
            Stream.concat(
                problems.map(problem -> Fingerprint.of(problem, SETTINGS)),
                settings.map(changed -> Fingerprint.of(PROBLEM, changed.build()))))
        .doesNotHaveDuplicates();
  }

  @Test
  void aRunThatRanOutOfIterationsContinuesWithMoreAndOnOtherStrips() {
    Checkpoints cutShort = open(PROBLEM, Settings.builder().maxIterations(3).build());
    List.of(1, 2, 3).forEach(k -> cutShort.iteration(k, 1, () -> state(k)));
    Problem recut =
        stored(
            SOURCES,
            new DenseCosts(0, new double[][] {COSTS[0]}),
            new DenseCosts(1, new double[][] {COSTS[1]}));
    assertThat(open(recut, SETTINGS).start().map(Start::iterations)).hasValue(3);
  }

  @Test
  void savesComeOftenAtFirstAndThenOnceAMinute() {
    List<Integer> savedAt = new ArrayList<>();
    Checkpoints checkpoints = open();
    for (int second = 1; second <= 3_600; second++) {
      int iteration = second;
      now = Duration.ofSeconds(second).toNanos();
      checkpoints.iteration(
          iteration,
          1,
          () -> {
            savedAt.add(iteration);
            return state(iteration);
          });
    }
    assertThat(savedAt).startsWith(1, 2, 3);
    assertThat(savedAt).filteredOn(second -> second > 1_800).hasSize(30);
  }

  @Test
  void aResumedRunSavesItsFirstAndItsLastIterationAndNotEachBetween() {
    save(50);
    Checkpoints resumed = open(PROBLEM, Settings.builder().t(1.5).maxIterations(50).build());
    List<Integer> saved = new ArrayList<>();
    for (int next = 51; next <= 100; next++) {
      int iteration = next;
      resumed.iteration(
          iteration,
          1,
          () -> {
            saved.add(iteration);
            return state(iteration);
          });
    }
    assertThat(saved).containsExactly(51, 100);
  }

  @Test
  void aFolderThatCannotBeMadeIsInvalidInput() throws IOException {
    folder = Files.createFile(folder.resolve("file"));
    assertThatThrownBy(this::open)
        .isInstanceOf(InvalidInput.class)
        .hasMessageContaining("--checkpoint");
  }

  @Test
  void theFirstFormatStillOpens() {
    folder = Path.of("src/test/resources/formats/v1/checkpoint");
    assertResumesAt(open(), 42);
  }

  private static void assertResumesAt(Checkpoints checkpoints, int iteration) {
    Start start = checkpoints.start().orElseThrow();
    assertThat(start.iterations()).isEqualTo(iteration);
    assertThat(start.lambda()).isEqualTo(state(iteration).lambda());
    assertArrayEquals(state(iteration).sourcePotentials(), start.sourcePotentials());
    assertArrayEquals(state(iteration).targetPotentials(), start.targetPotentials());
  }

  private void save(int... iterations) {
    Checkpoints checkpoints = open();
    for (int iteration : iterations) {
      now += Duration.ofHours(1).toNanos();
      checkpoints.iteration(iteration, 0.1, () -> state(iteration));
    }
  }

  private static Start state(int iteration) {
    return new Start(
        2.5, new double[] {0.1, Double.NaN}, new double[] {-1, iteration, 1e-300}, iteration);
  }

  private Checkpoints open() {
    return open(PROBLEM, SETTINGS);
  }

  private Checkpoints open(Problem problem, Settings settings) {
    Folder at = Folder.at("--checkpoint", folder.toString(), new Configuration(false));
    return new Checkpoints(at, Fingerprint.of(problem, settings), problem, settings, () -> now);
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> listed = Files.list(folder)) {
      return listed.sorted().toList();
    }
  }

  private static Problem stored(double[] sourceWeights, CostStrip... strips) {
    return new Problem(
        sourceWeights, TARGETS, new Costs.Stored(new Threads(1).of(List.of(strips)), false));
  }
}
