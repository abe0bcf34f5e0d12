package io.temperedot.internal.store;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** Asks a file system for many small things at a time, since each of them waits for the store. */
public final class Requests {
  private static final int AT_ONCE = 16;

  private Requests() {}

  /** A request that has an answer. */
  public interface Question<T, R> {
    R ask(T item) throws IOException;
  }

  /** A request that has none. */
  public interface Action<T> {
    void run(T item) throws IOException;
  }

  /**
   * The answers, in the order of the items. After a failure no later item is begun, and the first
   * failure is thrown only once no request is under way, so the caller may safely undo them.
   */
  public static <T, R> List<R> map(Collection<T> items, Question<T, R> question)
      throws IOException {
    List<T> asked = List.copyOf(items);
    List<CompletableFuture<R>> answers =
        Stream.generate(CompletableFuture<R>::new).limit(asked.size()).toList();
    AtomicInteger next = new AtomicInteger();
    Runnable work =
        () -> {
          for (int k = next.getAndIncrement(); k < asked.size(); k = next.getAndIncrement()) {
            try {
              answers.get(k).complete(question.ask(asked.get(k)));
            } catch (Throwable failure) {
              next.set(asked.size());
              answers.get(k).completeExceptionally(failure);
            }
          }
        };
    // Not the common pool: its threads do not carry the caller's Hadoop user.
    Executor ownThread = task -> new Thread(task, "tempered-ot-request").start();
    List<CompletableFuture<Void>> others = new ArrayList<>();
    for (int k = 1; k < Math.min(AT_ONCE, asked.size()); k++) {
      others.add(CompletableFuture.runAsync(work, ownThread));
    }
    work.run();
    others.forEach(CompletableFuture::join);
    List<R> all = new ArrayList<>();
    for (CompletableFuture<R> answer : answers) {
      all.add(await(answer));
    }
    return all;
  }

  /** As {@link #map}, without answers. */
  public static <T> void forEach(Collection<T> items, Action<T> action) throws IOException {
    map(
        items,
        item -> {
          action.run(item);
          return true;
        });
  }

  /** Waits for an answer, and throws its failure as it was. An interrupt does not end the wait. */
  public static <R> R await(CompletableFuture<R> answer) throws IOException {
    try {
      return answer.join();
    } catch (CompletionException wrapped) {
      if (wrapped.getCause() instanceof IOException failure) {
        throw failure;
      }
      throw wrapped.getCause() instanceof RuntimeException failure ? failure : wrapped;
    }
  }
}
