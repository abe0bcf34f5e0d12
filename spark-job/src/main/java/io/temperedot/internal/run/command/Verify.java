package io.temperedot.internal.run.command;

import com.fasterxml.jackson.databind.node.MissingNode;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.option.Posed;
import io.temperedot.internal.option.Terms;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.read.Groups;
import io.temperedot.internal.report.SummaryView;
import io.temperedot.internal.run.Request;
import io.temperedot.internal.run.Run;
import io.temperedot.internal.verify.Proofs;
import io.temperedot.internal.verify.RecordedInputs;
import io.temperedot.internal.verify.Verdict;
import io.temperedot.internal.verify.Verifier;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.StoredResult;
import io.temperedot.internal.write.SummaryJson;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Checks a stored result against its own summary, and a simplex's proof against the inputs. */
public final class Verify {
  private Verify() {}

  /** Runs {@code verify}. A result that does not hold has the status {@code failed}. */
  public static SummaryJson run(Request request, String result) {
    return Run.summarise(request, Command.VERIFY, run -> verify(run, result));
  }

  private static void verify(Run run, String result) {
    run.phase("read");
    Verdict sums = Verifier.verify(run.workers().session(), result);
    Optional<List<String>> proof = sums.passed() ? checkProof(run, result) : Optional.empty();
    Verdict verdict = proof.map(sums::with).orElse(sums);
    boolean proved = proof.isPresent() && verdict.passed();
    String more = proved ? " Its potentials prove it optimal among all pairs." : "";
    SummaryView claims =
        new SummaryView(
            proved
                ? StoredResult.open("The output", result, run.workers().hadoop()).summary()
                : MissingNode.getInstance());
    if (claims.isPriced()) {
      proved = claims.isOptimal();
      more =
          " It keeps every limit, and its prices prove %s among all pairs."
              .formatted(proved ? "it optimal" : "its bound");
    } else if (claims.json().path("options").has("ratio")) {
      more =
          " Its potentials prove that no plan with as many first, second and further partners is cheaper.";
    }
    run.summary()
        .verdict(verdict.passed() ? Status.DONE : Status.FAILED, verdict.message() + more)
        .putTexts("faults", verdict.faults())
        .put("nonzeros", verdict.nonzeros())
        .put("marginal_error", verdict.marginalError())
        .put("expected_cost", verdict.expectedCost())
        .put("proved_optimal", proved);
  }

  /** Empty if the result has no proof, or its inputs are not to be had. */
  private static Optional<List<String>> checkProof(Run run, String location) {
    StoredResult result = StoredResult.open("The output", location, run.workers().hadoop());
    if (!new SummaryView(result.summary()).hasProof()) {
      return Optional.empty();
    }
    Proofs proofs = new Proofs(result, run.workers());
    Supplier<List<String>> check;
    try {
      Options options = RecordedInputs.options(run.options(), result.summary(), List.of());
      Terms terms = Terms.of(options, result.summary().path("command").asText().equals("match"));
      if (options.has(Option.BY) || options.has(Option.ACROSS)) {
        Groups groups = run.read(options, reader -> reader.groups(true, proofs.tables()));
        check = () -> proofs.faults(groups, terms);
      } else {
        Posed posed = run.pose(options, terms, terms.needs(true));
        check = () -> proofs.faults(posed);
      }
    } catch (InvalidInput unreadable) {
      if (RecordedInputs.INPUTS.stream().anyMatch(run.options()::has)
          || run.options().isOn(Option.STRICT)) {
        throw unreadable;
      }
      run.warn(
          "The proof of optimality was not checked, since the inputs cannot be read. Give them"
              + " with --cost, --source and --target. "
              + unreadable.getMessage());
      return Optional.empty();
    }
    run.phase("verify");
    return Optional.of(check.get());
  }
}
