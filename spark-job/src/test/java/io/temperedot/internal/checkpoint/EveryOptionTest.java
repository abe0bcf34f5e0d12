package io.temperedot.internal.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.temperedot.LocalSpark;
import io.temperedot.Samples;
import io.temperedot.TemperedOt;
import io.temperedot.TransportException;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.FieldSource;

/** Every option of a solve has its place in the fingerprint, or is declared to need none. */
class EveryOptionTest {
  /** Each must give another fingerprint than the options before it do by themselves. */
  private static final List<String> CHANGES =
      List.of(
          "source-where=id>0",
          "target-where=id>0",
          "metric=euclidean",
          "metric=euclidean power=3",
          "standardize=true",
          "features=x",
          "weight-column=y",
          "t=1.4",
          "objective=measured",
          "links=2",
          "radius=0.1",
          "lambda=0.1",
          "epsilon=10",
          "solver=sinkhorn",
          "tolerance=1e-7",
          "precision=single",
          "normalize=true",
          "tempered-weights=true",
          "target-capacity=true",
          "relax-source=1",
          "relax-target=1",
          "source-max=1 source-min=0.1",
          "source-min=0.1 source-max=1",
          "target-max=1 target-min=0.1",
          "target-min=0.1 target-max=1",
          "maximize=true",
          "max-cost=20",
          "maximize=true min-score=1",
          "unmatched=5",
          "mass=0.5",
          "unsplit=true",
          "budget=mass<=9 gap=0.1",
          "features=x budget=source.y<=9",
          "features=x caliper=y=1",
          "features=x source-cost=y",
          "features=x target-cost=y",
          "forbid=@",
          "solver=simplex pair-max=0.2",
          "previous=@",
          "previous=@ move-cost=1");

  /** These only decide which numbers are read, and the fingerprint is of the numbers. */
  private static final String READING =
      "cost cost-columns source target id-column missing-blocks encoding separator decimal header";

  /** These change neither the problem nor its answer. A run with groups saves no checkpoint. */
  private static final String WITHOUT_BEARING =
      "strict max-iterations gather-limit by failed-groups plan format output-table checkpoint warm-start output overwrite";

  private static final Map<String, String> KNOWN = new HashMap<>();

  @TempDir static Path folder;

  @Test
  void noOptionIsForgotten() {
    Stream<String> changed = CHANGES.stream().map(line -> line.replaceAll(".* |=.*", ""));
    Stream<String> declared = Stream.of((READING + " " + WITHOUT_BEARING).split(" "));
    assertThat(Command.SOLVE.options().stream().map(Option::key))
        .containsExactlyInAnyOrderElementsOf(Stream.concat(changed, declared).toList());
  }

  @ParameterizedTest
  @FieldSource("CHANGES")
  void theLastOptionChangesTheFingerprint(String line) throws IOException {
    assertThat(fingerprint(line)).isNotEqualTo(fingerprint(line.replaceFirst(" ?\\S+$", "")));
  }

  @Test
  void effortDoesNot() throws IOException {
    assertThat(fingerprint("max-iterations=50 gather-limit=0")).isEqualTo(fingerprint(""));
  }

  /** A solve is stopped once it has saved a checkpoint, whose name starts with the fingerprint. */
  private static String fingerprint(String line) throws IOException {
    if (!KNOWN.containsKey(line)) {
      Path saved = Files.createTempDirectory(folder, "checkpoints");
      TemperedOt transport =
          TemperedOt.on(LocalSpark.session())
              .source(Samples.file(folder, "s.csv", "id,x,y\n0,0,1\n1,1,2\n2,3,3\n"))
              .target(Samples.file(folder, "t.csv", "id,x,y\n0,2,3\n1,4,1\n2,1,2\n"))
              .checkpoint(saved.toString())
              .progress(
                  (phase, iteration, error) -> {
                    if (saved.toFile().list().length > 0) {
                      throw new CancellationException();
                    }
                  });
      for (String option : line.isEmpty() ? List.<String>of() : List.of(line.split(" "))) {
        String pairs = Samples.file(folder, "pairs.csv", "source,target\n0,1\n");
        transport =
            transport.option(option.split("=")[0], option.split("=", 2)[1].replace("@", pairs));
      }
      assertThat(assertThrows(TransportException.class, transport::solve, line))
          .hasCauseInstanceOf(CancellationException.class);
      KNOWN.put(line, saved.toFile().list()[0].split("-")[0]);
    }
    return KNOWN.get(line);
  }
}
