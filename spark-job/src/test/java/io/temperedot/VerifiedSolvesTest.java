package io.temperedot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.temperedot.internal.verify.Verdict;
import io.temperedot.internal.verify.Verifier;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The solvers and the verifier share no arithmetic, yet must mean the same by each condition. */
class VerifiedSolvesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "target-capacity=true relax-source=300",
        "t=1 lambda=0.01 relax-source=500 relax-target=200",
        "tempered-weights=true normalize=true precision=single objective=measured"
      })
  void theVerifierFindsTheSolversOwnError(String options, @TempDir Path output) {
    TemperedOt transport =
        TemperedOt.on(LocalSpark.session())
            .source("../examples/depots.csv")
            .target("../examples/shops.csv")
            .metric("haversine")
            .output(output.toString());
    for (String option : options.split(" ")) {
      transport = transport.option(option.split("=")[0], option.split("=")[1]);
    }
    try (TransportResult result = transport.solve()) {
      Verdict verdict = Verifier.verify(LocalSpark.session(), output.toString());
      assertThat(verdict.faults()).isEmpty();
      assertThat(verdict.marginalError())
          .isCloseTo(result.summary().number("marginal_error"), within(1e-10));
    }
  }
}
