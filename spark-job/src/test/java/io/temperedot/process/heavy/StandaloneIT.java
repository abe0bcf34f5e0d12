package io.temperedot.process.heavy;

import static io.temperedot.process.Installation.OLDEST_SPARK;
import static io.temperedot.process.Outputs.BLOCKS;
import static io.temperedot.process.Outputs.PLACES;

import io.temperedot.LocalSpark;
import io.temperedot.TemperedOt;
import io.temperedot.process.Installation;
import io.temperedot.process.Run;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A standalone master and two workers, with input and output on HDFS. */
class StandaloneIT {
  private static final List<AutoCloseable> SERVERS = new ArrayList<>();
  private static final List<String> LOOPBACK =
      List.of("--host", "127.0.0.1", "--port", "0", "--webui-port", "0");

  @TempDir static Path folder;
  private static Hdfs hdfs;
  private static String masterUrl;

  @BeforeAll
  static void startTheCluster() throws Exception {
    hdfs = new Hdfs(folder.resolve("hdfs"));
    SERVERS.add(hdfs);
    Run master = daemon("org.apache.spark.deploy.master.Master");
    master.await(() -> master.err().contains("I have been elected leader"));
    Matcher url = Pattern.compile("Starting Spark master at (\\S+)").matcher(master.err());
    masterUrl = url.results().findFirst().orElseThrow().group(1);
    for (String name : List.of("first", "second")) {
      Run worker =
          daemon(
              "org.apache.spark.deploy.worker.Worker",
              "--cores",
              2,
              "--memory",
              "2g",
              "--work-dir",
              folder.resolve(name),
              masterUrl);
      worker.await(() -> worker.err().contains("Successfully registered"));
    }
  }

  @AfterAll
  static void stopTheCluster() throws Exception {
    for (AutoCloseable server : SERVERS) {
      server.close();
    }
  }

  @Test
  void clientModeSolvesOnTheExecutors() throws Exception {
    submit("client", hdfs.solve(BLOCKS, "client"), "--gather-limit", 0).exits(0);
    hdfs.assertSolved("client", BLOCKS);
  }

  @Test
  void clusterModeReplacesAnEarlierResult() throws Exception {
    TemperedOt.on(LocalSpark.session())
        .cost(BLOCKS.get(1))
        .output(hdfs.uri("cluster"))
        .solve()
        .close();
    submit("cluster", hdfs.solve(PLACES, "cluster"), "--overwrite").exits(0);
    hdfs.assertSolved("cluster", PLACES);
  }

  @Test
  void inClusterModeTheMarkersTellOfAFailure() throws Exception {
    submit("cluster", hdfs.infeasibleSolve("failed")).finish();
    hdfs.assertInfeasible("failed");
  }

  private static Run daemon(String main, Object... arguments) throws Exception {
    Run daemon = Installation.sparkClass(folder, OLDEST_SPARK, main, LOOPBACK, List.of(arguments));
    SERVERS.add(0, daemon);
    return daemon;
  }

  private static Run submit(String mode, Object... job) throws Exception {
    return new Run(
        folder,
        Map.of("SPARK_LOCAL_IP", "127.0.0.1", "SPARK_LOCAL_HOSTNAME", "localhost"),
        Installation.SCRIPT,
        List.of("--master", masterUrl, "--deploy-mode", mode),
        List.of("--executor-cores", 1, "--total-executor-cores", 2),
        List.of("--conf", "spark.standalone.submit.waitAppCompletion=true"),
        List.of("--conf", "spark.ui.enabled=false"),
        List.of(job));
  }
}
