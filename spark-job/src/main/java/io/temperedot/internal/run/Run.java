package io.temperedot.internal.run;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.cluster.SessionSettings;
import io.temperedot.internal.cluster.SparkWorkers;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.kernel.Kernels;
import io.temperedot.internal.option.Command;
import io.temperedot.internal.option.Option;
import io.temperedot.internal.option.Options;
import io.temperedot.internal.option.Posed;
import io.temperedot.internal.option.Terms;
import io.temperedot.internal.problem.InvalidInput;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.problem.Start;
import io.temperedot.internal.publish.Publication;
import io.temperedot.internal.read.Loaded;
import io.temperedot.internal.read.Needs;
import io.temperedot.internal.read.ProblemReader;
import io.temperedot.internal.read.column.SideColumns;
import io.temperedot.internal.read.input.Inputs;
import io.temperedot.internal.read.input.Origin;
import io.temperedot.internal.read.table.Remarks;
import io.temperedot.internal.report.Report;
import io.temperedot.internal.write.CentreTable;
import io.temperedot.internal.write.Status;
import io.temperedot.internal.write.StoredResult;
import io.temperedot.internal.write.SummaryJson;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FSError;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** What all commands share: the workers, the hold on the output, the clock and the summary. */
public final class Run {
  private final Request request;
  private final Command command;
  private final SummaryJson summary;
  private final PhaseClock clock = new PhaseClock();
  private final List<String> notes = new ArrayList<>();
  private final Set<String> warnings = new LinkedHashSet<>();
  private final List<Runnable> releases = new ArrayList<>();
  private Options options;
  private @Nullable SparkWorkers workers;
  private @Nullable Publication publication;
  private @Nullable SideColumns sources;

  private Run(Request request, Command command) {
    this.request = request;
    options = request.options();
    this.command = command;
    summary =
        command.findsPlan()
            ? SummaryJson.ofSolve().put("command", command.toString())
            : new SummaryJson(Status.DONE, "");
  }

  /** Runs a command that leaves only a summary. */
  public static SummaryJson summarise(Request request, Command command, Consumer<Run> body) {
    return execute(
        request,
        command,
        run -> {
          body.accept(run);
          run.release();
          return run.stamped();
        });
  }

  /**
   * Runs a command whose result takes over the workers. Whatever goes wrong comes out as a {@link
   * Failure}, with the workers closed and {@code _FAILED.json} in the output.
   */
  public static <T> T execute(Request request, Command command, Function<Run, T> body) {
    Run run = new Run(request, command);
    try {
      // First, so that a fault in any other option is recorded in the output too.
      run.holdOutput(command);
      run.options.checkFor(command);
      run.options.isOn(Option.STRICT); // Refuses a faulty value, though there may be no warning.
      return body.apply(run);
    } catch (Exception | OutOfMemoryError | LinkageError | FSError thrown) {
      run.release();
      Failure failure = Failure.of(thrown, run.summary);
      String text = run.stamped().toString();
      run.publication().ifPresent(output -> output.fail(text));
      throw failure;
    } finally {
      run.publication().ifPresent(Publication::close);
    }
  }

  public Options options() {
    return options;
  }

  public SummaryJson summary() {
    return summary;
  }

  public Optional<Publication> publication() {
    return Optional.ofNullable(publication);
  }

  public SparkWorkers workers() {
    if (workers == null) {
      SparkSession session = request.session();
      workers =
          new SparkWorkers(
              session,
              options
                  .bytes(Option.GATHER_LIMIT)
                  .orElseGet(() -> SparkWorkers.defaultGatherLimit(session)));
    }
    return workers;
  }

  /** Checks the settings, and records them in the summary with their defaults spelled out. */
  public Settings settle(Options chosen) {
    boolean plain = command == Command.MATCH || command.findsCentres();
    options = plain ? chosen : chosen.pinned();
    Options implied = plain ? chosen.with(Option.SOLVER, "simplex") : options;
    Settings settings =
        (command == Command.BARYCENTER ? implied.with(Option.NORMALIZE, "true") : implied)
            .settings();
    summary.settings(settings);
    if (settings.singlePrecision()
        && settings.solver() != Settings.Solver.SINKHORN
        && settings.t() != 1) {
      note("--precision single has no effect: only Sinkhorn stores a matrix that it would halve.");
    }
    return settings;
  }

  public void note(String sentence) {
    if (!notes.contains(sentence)) {
      notes.add(sentence);
    }
  }

  /** Tells of a guess that may change the answer. Under {@code --strict} that ends the run. */
  public void warn(String sentence) {
    warnings.add(sentence);
    if (options.isOn(Option.STRICT)) {
      throw new InvalidInput("%s allows no warning. %s", Option.STRICT, sentence);
    }
  }

  /** Tells of a mishap that leaves the answer right, so that it does not end a strict run. */
  void warnOfMishap(String sentence) {
    warnings.add(sentence);
  }

  public void phase(String name) {
    clock.turnTo(name);
    request.observer().phase(name);
  }

  public Terms terms() {
    return Terms.of(options, command == Command.MATCH);
  }

  /** How the inputs of a problem with these settings are to be read. */
  public Needs needs(Settings settings) {
    return terms().needs(settings.allowsShards()).by(settings.solver() == Settings.Solver.SIMPLEX);
  }

  /** Reads the inputs that some options name, and passes on what the readers say. */
  public <T> T read(Options chosen, Function<ProblemReader, T> reading) {
    phase("read");
    Inputs inputs = withEarlierPlan(chosen).inputs();
    // A distance names no point, so its groups need no ids.
    ProblemReader reader =
        new ProblemReader(
            workers(),
            command == Command.DISTANCE ? inputs.with(inputs.grouping().withoutIds()) : inputs);
    if (inputs.centres() > 0 && sources == null) {
      sources = reader.sources();
    }
    T read = reading.apply(reader);
    if (reader.holdsScores()
        && !chosen.isOn(Option.MAXIMIZE)
        && command.options().contains(Option.MAXIMIZE)) {
      reader
          .remarks()
          .warnings()
          .add(
              0,
              "The values are called scores, but are taken as costs: the lowest win. Add --maximize, or call the column 'cost'.");
    }
    tell(reader.remarks());
    return read;
  }

  /** The columns of the centres that it finds, which are known once the sources are read. */
  CentreTable.Form centreForm(StructType keys) {
    boolean onEarth = options.metric().filter(Metric.HAVERSINE::equals).isPresent();
    return CentreTable.Form.of(keys, Objects.requireNonNull(sources), onEarth);
  }

  /** Where {@code --previous} is a result's folder, the pairs are those of its plan. */
  private Options withEarlierPlan(Options chosen) {
    return chosen
        .text(Option.PREVIOUS)
        .filter(path -> Origin.at(path) instanceof Origin.Stored)
        .flatMap(path -> StoredResult.ifAny(Option.PREVIOUS.toString(), path, workers().hadoop()))
        .map(result -> chosen.with(Option.PREVIOUS, result.planFolder()))
        .orElse(chosen);
  }

  /** Reads one problem, and puts it under these terms. */
  public Posed pose(Options chosen, Terms terms, Needs needs) {
    Loaded loaded = read(chosen, reader -> reader.read(needs));
    summary.sizes(loaded);
    Remarks remarks = new Remarks();
    Posed posed = Posed.of(loaded, terms, remarks);
    tell(remarks);
    return posed;
  }

  /** The summary lists all warnings, even if the first ends the run. */
  public void tell(Remarks remarks) {
    remarks.notes().forEach(this::note);
    warnings.addAll(remarks.warnings());
    remarks.warnings().forEach(this::warn);
  }

  /**
   * The cluster as a place to solve, which tells the caller's observer and one more how it goes.
   */
  public Site site(Observer also) {
    return new Site(workers(), watching(also), new Remarks(), releases);
  }

  private Observer watching(Observer also) {
    summary.put("kernel", Kernels.chosen().name());
    Kernels.fallbackReason().ifPresent(this::note);
    return new Observer() {
      @Override
      public void phase(String name) {
        Run.this.phase(name);
        also.phase(name);
      }

      @Override
      public void detail(String text) {
        request.observer().detail(text);
      }

      @Override
      public void iteration(int iteration, double marginalError, Supplier<Start> state) {
        request.observer().iteration(iteration, marginalError, state);
        also.iteration(iteration, marginalError, state);
      }
    };
  }

  /** Records that the solver which was to run did so, and no other stood in. */
  void confirmSolver() {
    options = options.withSolver();
  }

  /** The summary, with the notes and times up to now. */
  public SummaryJson stamped() {
    return summary
        .putTexts("warnings", List.copyOf(warnings))
        .context(notes, clock.seconds(), request.session().version(), options);
  }

  /** Adds the summary and the report to the tables that are written, and publishes. */
  public void commit(Publication output, Function<JsonNode, String> report) {
    output.write(SummaryJson.FILE, stamped().toString());
    output.write(Report.FILE, report.apply(summary.tree()));
    output.commit();
  }

  /** Releases all that the run holds in Spark. */
  public void release() {
    try (SparkWorkers held = workers) {
      releases.forEach(Runnable::run);
      releases.clear();
    }
  }

  private void holdOutput(Command command) {
    Optional<String> output = options.text(Option.OUTPUT);
    if (output.isEmpty() || !command.options().contains(Option.OUTPUT)) {
      return;
    }
    List<String> inputs = new ArrayList<>(request.alsoRead());
    Stream.of(
            Option.COST,
            Option.SOURCE,
            Option.TARGET,
            Option.FORBID,
            Option.PREVIOUS,
            Option.START,
            Option.CHECKPOINT)
        .forEach(
            option ->
                options
                    .text(option)
                    .filter(path -> Origin.at(path) instanceof Origin.Stored)
                    .ifPresent(inputs::add));
    options.frames().values().forEach(frame -> inputs.addAll(List.of(frame.rows().inputFiles())));
    publication =
        Publication.open(
            SessionSettings.hadoop(request.session()),
            output.get(),
            options.isOn(Option.OVERWRITE),
            inputs);
  }
}
