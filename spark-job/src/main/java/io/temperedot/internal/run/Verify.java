package io.temperedot.internal.run;

import io.temperedot.internal.option.Command;
import io.temperedot.internal.verify.Verdict;
import io.temperedot.internal.verify.Verifier;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;

/** Checks a stored result against its own summary. */
public final class Verify {
  private Verify() {}

  /** Runs {@code verify}. A result that does not hold has the status {@code failed}. */
  public static SummaryJson run(Request request, String result) {
    return Run.summarise(
        request,
        Command.VERIFY,
        run -> {
          run.phase("read");
          Verdict verdict = Verifier.verify(request.session(), result);
          run.summary()
              .verdict(verdict.passed() ? Status.DONE : Status.FAILED, verdict.message())
              .putTexts("faults", verdict.faults())
              .put("nonzeros", verdict.nonzeros())
              .put("marginal_error", verdict.marginalError())
              .put("expected_cost", verdict.expectedCost());
        });
  }
}
