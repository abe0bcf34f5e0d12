package io.temperedot.internal.cli;

import io.temperedot.Progress;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.Timer;
import java.util.TimerTask;

/** Progress on standard error: one redrawn line on a terminal, and a few plain lines elsewhere. */
final class ProgressDisplay implements Progress, AutoCloseable {
  private static final int WIDTH = 20;
  private static final long REDRAW_MILLIS = 200;
  private static final double SECONDS_BETWEEN_LINES = 10;
  private static final Set<String> AFTER_ITERATING = Set.of("summarise", "write");
  private static final String ERASE_LINE = "\r\033[K";

  private final Streams streams;
  private final double tolerance;
  private final long start = System.nanoTime();
  private final Set<String> announced = new HashSet<>();
  private final Timer redraws = new Timer("tempered-ot-progress", true);
  private String phase = "start";
  private int iteration;
  private double error = Double.NaN;
  private double lastLine;
  private boolean closed;

  ProgressDisplay(Streams streams, double tolerance) {
    this.streams = streams;
    this.tolerance = tolerance;
    if (streams.terminal()) {
      redraws.schedule(
          new TimerTask() {
            @Override
            public void run() {
              redraw();
            }
          },
          0,
          REDRAW_MILLIS);
    }
  }

  @Override
  public synchronized void update(String newPhase, int newIteration, double newError) {
    phase = newPhase;
    iteration = newIteration;
    error = newError;
    boolean isNew = announced.add(phase);
    if (streams.terminal()) {
      if (isNew) {
        redraw();
      }
    } else if (isNew || seconds() - lastLine >= SECONDS_BETWEEN_LINES) {
      lastLine = seconds();
      streams.err().println(line("").stripTrailing());
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    redraws.cancel();
    if (streams.terminal()) {
      streams.err().print(ERASE_LINE);
      streams.err().flush();
    }
  }

  private synchronized void redraw() {
    if (!closed) {
      streams.err().print(ERASE_LINE + line(bar()));
      streams.err().flush();
    }
  }

  private String line(String bar) {
    String state =
        Double.isNaN(error) || AFTER_ITERATING.contains(phase)
            ? ""
            : String.format(Locale.ROOT, "iteration %,d, error %.1e", iteration, error);
    return String.format(Locale.ROOT, "%6.1f s  %-10s %s%s", seconds(), phase, bar, state);
  }

  /** Fills by decades of error, from 1 down to the tolerance. */
  private String bar() {
    double fraction = AFTER_ITERATING.contains(phase) ? 1 : Math.log(error) / Math.log(tolerance);
    int filled = Double.isNaN(fraction) ? 0 : (int) (WIDTH * Math.max(0, Math.min(1, fraction)));
    return "[" + "#".repeat(filled) + "-".repeat(WIDTH - filled) + "] ";
  }

  private double seconds() {
    return (System.nanoTime() - start) / 1e9;
  }
}
