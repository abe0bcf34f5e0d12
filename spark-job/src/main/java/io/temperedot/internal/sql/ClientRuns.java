package io.temperedot.internal.sql;

import com.fasterxml.jackson.databind.JsonNode;
import io.temperedot.internal.problem.InvalidInput;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerApplicationEnd;
import org.apache.spark.scheduler.SparkListenerEvent;
import org.apache.spark.sql.SparkSession;
import scala.Product;

/** The runs that clients have not closed, by their keys. A run ends with its client's session. */
final class ClientRuns extends SparkListener {
  private record Held(ClientRun run, String connectSession) {}

  private static final Map<String, Held> OPEN = new ConcurrentHashMap<>();
  private static final Set<SparkContext> WATCHED = Collections.newSetFromMap(new WeakHashMap<>());

  private ClientRuns() {}

  /** Connect may send a request twice, and the second then finds the first one's run. */
  static synchronized ClientRun start(SparkSession session, String key, JsonNode request) {
    if (WATCHED.add(session.sparkContext())) {
      session.sparkContext().addSparkListener(new ClientRuns());
    }
    if (!OPEN.containsKey(key)) {
      ClientRun run = ClientRun.start(session, key, ClientCommand.of(session, request));
      OPEN.put(key, new Held(run, request.path("session").asText()));
    }
    return get(key);
  }

  static ClientRun get(String key) {
    Held held = OPEN.get(key);
    if (held == null) {
      throw new InvalidInput(
          "This result of Tempered OT is closed. Use or write its DataFrames before closing it.");
    }
    return held.run;
  }

  /** Whether the run has ended, after a short wait for that. */
  static boolean close(String key) {
    Held held = OPEN.remove(key);
    if (held == null) {
      return true;
    }
    held.run.close();
    return held.run.awaitRelease();
  }

  /** Connect's classes may be absent. Its event has the session's id as its first field. */
  @Override
  public void onOtherEvent(SparkListenerEvent event) {
    if (event.getClass().getSimpleName().equals("SparkListenerConnectSessionClosed")) {
      Object ended = ((Product) event).productElement(0);
      OPEN.forEach(
          (key, held) -> {
            if (held.connectSession.equals(ended) && OPEN.remove(key, held)) {
              held.run.close();
            }
          });
    }
  }

  @Override
  public void onApplicationEnd(SparkListenerApplicationEnd end) {
    OPEN.keySet().forEach(ClientRuns::close);
  }
}
