package io.temperedot.internal.cli;

import io.temperedot.Summary;
import io.temperedot.TemperedOt;
import io.temperedot.TransportException;
import io.temperedot.TransportResult;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.run.Failure;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.SummaryJson;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.hadoop.fs.FSError;
import org.apache.spark.sql.SparkSession;

/** Runs one command line, and prints its outcome. */
final class Cli {
  private final Function<Invocation, SparkSession> spark;
  private final Streams streams;

  /** {@code spark} is asked for a session only when there is work for one. */
  Cli(Function<Invocation, SparkSession> spark, Streams streams) {
    this.spark = spark;
    this.streams = streams;
  }

  /** Never throws: a failure is a summary too. */
  SummaryJson run(String... arguments) {
    Optional<Invocation> invocation;
    try {
      invocation = Syntax.parse(arguments, streams.out());
      invocation.ifPresent(Cli::requireOutput);
    } catch (InvalidInput fault) {
      SummaryJson refusal = Failure.of(fault, SummaryJson.ofSolve()).summary();
      print(refusal, "", Syntax.asksForJson(arguments));
      return refusal;
    }
    return invocation.map(this::run).orElseGet(() -> new SummaryJson(Status.DONE, ""));
  }

  private static void requireOutput(Invocation invocation) {
    if (invocation.command() == Command.SOLVE && !invocation.options().has(Option.OUTPUT)) {
      throw new InvalidInput("solve needs --output, a folder for the result.");
    }
    if (invocation.command() == Command.ROUND && !invocation.options().has(Option.OUTPUT)) {
      throw new InvalidInput("round needs a folder for the plan that it draws. Give --output.");
    }
  }

  private SummaryJson run(Invocation invocation) {
    SummaryJson outcome;
    ProgressLine line = new ProgressLine(invocation);
    try (ProgressDisplay progress = ProgressDisplay.start(streams, line)) {
      SparkSession session = spark.apply(invocation);
      line.watch(session);
      outcome = execute(invocation, session, progress);
    } catch (Exception | OutOfMemoryError | LinkageError | FSError thrown) {
      outcome =
          thrown instanceof TransportException failure
              ? SummaryJson.parse(failure.summary().toJson())
              : Failure.of(thrown, SummaryJson.ofSolve()).summary();
      if (invocation.verbose()) {
        thrown.printStackTrace(streams.err());
      }
    }
    boolean succeeded = outcome.status().exitCode() == 0;
    print(outcome, succeeded ? Wording.of(invocation, outcome.tree()) : "", invocation.json());
    return outcome;
  }

  private static SummaryJson execute(
      Invocation invocation, SparkSession session, ProgressDisplay progress) {
    TemperedOt transport = TemperedOt.on(session).progress(progress);
    for (Map.Entry<Option, String> given : invocation.options().values().entrySet()) {
      transport = transport.option(given.getKey().key(), given.getValue());
    }
    return switch (invocation.command()) {
      case SOLVE -> content(transport.solve());
      case MATCH -> content(transport.match());
      case CLUSTER -> content(transport.cluster());
      case BARYCENTER -> content(transport.barycenter());
      case ROUND -> content(transport.round(invocation.result()));
      case DISTANCE -> content(transport.distance());
      case SWEEP -> content(transport.sweep());
      case CONVERT -> content(transport.convert());
      case APPLY -> content(transport.apply(invocation.result()));
      case VERIFY -> content(transport.verify(invocation.result()));
    };
  }

  private static SummaryJson content(TransportResult result) {
    try (result) {
      return content(result.summary());
    }
  }

  private static SummaryJson content(Summary summary) {
    return SummaryJson.parse(summary.toJson());
  }

  private void print(SummaryJson outcome, String result, boolean json) {
    streams.err().print(Wording.warnings(outcome.tree()));
    if (outcome.status().exitCode() != 0) {
      streams.err().print(Wording.failure(outcome));
    }
    streams.out().print(json ? outcome.toString() : result);
    streams.out().flush();
  }
}
