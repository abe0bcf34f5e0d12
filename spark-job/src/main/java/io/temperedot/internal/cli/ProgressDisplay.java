package io.temperedot.internal.cli;

import io.temperedot.Progress;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.DoubleSupplier;
import java.util.function.Function;

/**
 * Progress on standard error. A terminal gets one line that is redrawn, and erased at the end. A
 * log gets a plain line now and then, and none for a short run.
 */
final class ProgressDisplay implements Progress, AutoCloseable {
  private static final long TICK_MILLIS = 200;
  private static final double SECONDS_BEFORE_A_BAR = 1;
  private static final double SECONDS_BEFORE_A_LINE = 15;
  private static final double SECONDS_BETWEEN_LINES = 5;

  /** Later lines of a log come after this share of the time so far, so that it stays short. */
  private static final double GROWTH = 0.1;

  private static final String ERASE_LINE = "\r\033[K";

  /** What the run last told. */
  record State(double seconds, String phase, int iteration, double error, String detail) {}

  private final Streams streams;
  private final Function<State, String> wording;
  private final DoubleSupplier seconds;
  private final Timer ticks = new Timer("tempered-ot-progress", true);
  private State state = new State(0, "start", 0, Double.NaN, "");
  private double nextLine = SECONDS_BEFORE_A_LINE;
  private int lastOfSimplex = -1;
  private boolean drawn;
  private boolean closed;

  /** Shows nothing until it is told to {@link #tick}. */
  ProgressDisplay(Streams streams, Function<State, String> wording, DoubleSupplier seconds) {
    this.streams = streams;
    this.wording = wording;
    this.seconds = seconds;
  }

  /** A display whose time starts now, and that ticks by itself. */
  static ProgressDisplay start(Streams streams, Function<State, String> wording) {
    long start = System.nanoTime();
    ProgressDisplay display =
        new ProgressDisplay(streams, wording, () -> (System.nanoTime() - start) / 1e9);
    TimerTask tick =
        new TimerTask() {
          @Override
          public void run() {
            display.tick();
          }
        };
    display.ticks.schedule(tick, TICK_MILLIS, TICK_MILLIS);
    return display;
  }

  @Override
  public synchronized void update(String phase, int iteration, double error) {
    Interruption.check();
    // The simplex's last error is 0, and says nothing of the iterations that follow it.
    lastOfSimplex = phase.equals("simplex") ? iteration : lastOfSimplex;
    state =
        new State(
            0, phase, iteration, iteration == lastOfSimplex ? Double.NaN : error, state.detail);
  }

  @Override
  public synchronized void detail(String text) {
    state = new State(0, state.phase, state.iteration, state.error, text);
  }

  /** Shows the latest state, if it is time to. */
  synchronized void tick() {
    double now = seconds.getAsDouble();
    if (closed || now < (streams.terminal() ? SECONDS_BEFORE_A_BAR : nextLine)) {
      return;
    }
    String line =
        wording.apply(new State(now, state.phase, state.iteration, state.error, state.detail));
    drawn = streams.terminal();
    streams.err().print(drawn ? ERASE_LINE + line : line + "\n");
    streams.err().flush();
    nextLine = now + Math.max(SECONDS_BETWEEN_LINES, GROWTH * now);
  }

  @Override
  public synchronized void close() {
    closed = true;
    ticks.cancel();
    if (drawn) {
      streams.err().print(ERASE_LINE);
      streams.err().flush();
    }
  }
}
