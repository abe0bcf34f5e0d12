package io.temperedot.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.internal.cost.Costs;
import io.temperedot.internal.cost.point.Metric;
import io.temperedot.internal.problem.Observer;
import io.temperedot.internal.problem.Problem;
import io.temperedot.internal.problem.Settings;
import io.temperedot.internal.strip.Pass;
import io.temperedot.internal.strip.Strip;
import io.temperedot.internal.strip.Strips;
import io.temperedot.internal.strip.Workers;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What an iteration would send to a cluster. */
class TrafficTest {
  private static final int SOURCES = 5000;
  private static final List<Object> RESIDENTS = new ArrayList<>();

  private final List<Integer> sent = new ArrayList<>();

  @ParameterizedTest
  @CsvSource({"SINKHORN,1", "EXACT,1.5", "EXACT,0.5"})
  void anIterationCarriesNothingAsLongAsTheLongerSide(Settings.Solver solver, double t) {
    Random random = new Random(5);
    Problem problem =
        new Problem(
            Case.weights(random, SOURCES),
            Case.weights(random, 10),
            new Costs.Points(
                Case.matrix(random, SOURCES, 8), Case.matrix(random, 10, 8), Metric.EUCLIDEAN));
    Settings settings = Case.sinkhorn(t, 10).solver(solver).build();
    Case.converged(
        Session.solveOnce(problem, settings, new Watched(), Optional.empty(), Observer.SILENT));
    assertThat(sent).isNotEmpty().allMatch(bytes -> bytes < SOURCES);
  }

  private static int size(Object value) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(value);
    } catch (IOException thrown) {
      throw new UncheckedIOException(thrown);
    }
    return bytes.size();
  }

  private final class Watched implements Workers {
    @Override
    @SuppressWarnings("unchecked")
    public <T> Resident<T> resident(T value) {
      int key = RESIDENTS.size();
      RESIDENTS.add(value);
      return () -> (T) RESIDENTS.get(key);
    }

    @Override
    public int parallelism() {
      return 2;
    }

    @Override
    public <S extends Strip> Strips<S> generate(int count, Maker<S> maker) {
      return new WatchedStrips<>(Case.THREADS.generate(count, maker), sent);
    }
  }

  private record WatchedStrips<S extends Strip>(Strips<S> inner, List<Integer> sent)
      implements Strips<S> {
    @Override
    public <A extends Serializable> A reduce(String name, Pass<? super S, A> pass) {
      if (name.equals("iterate")) {
        sent.add(size(pass));
      }
      return inner.reduce(name, pass);
    }

    @Override
    public <T extends Strip> Strips<T> map(String name, Mapper<? super S, T> mapper) {
      return new WatchedStrips<>(inner.map(name, mapper), sent);
    }

    @Override
    public <O extends Strip, T extends Strip> Strips<T> zip(
        String name, Strips<O> other, Zipper<? super S, ? super O, T> zipper) {
      return new WatchedStrips<>(inner.zip(name, ((WatchedStrips<O>) other).inner, zipper), sent);
    }

    @Override
    public <T extends Strip> Strips<T> view(Mapper<? super S, T> mapper) {
      return new WatchedStrips<>(inner.view(mapper), sent);
    }

    @Override
    public void close() {
      inner.close();
    }
  }
}
