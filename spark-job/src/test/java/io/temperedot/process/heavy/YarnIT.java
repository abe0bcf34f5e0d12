package io.temperedot.process.heavy;

import static io.temperedot.process.Outputs.BLOCKS;
import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.process.Installation;
import io.temperedot.process.Run;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.MiniYARNCluster;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The shipped YARN profile, scaled down, on Hadoop's mini clusters. */
class YarnIT {
  @TempDir static Path folder;
  private static Hdfs hdfs;
  private static MiniYARNCluster yarn;
  private static Path spark;

  @BeforeAll
  static void startTheCluster() throws Exception {
    spark = Installation.spark(System.getProperty("spark.yarn.version"));
    Files.copy(
        Path.of("target/spark-yarn/spark-yarn_2.12.jar"),
        spark.resolve("jars/spark-yarn.jar"),
        StandardCopyOption.REPLACE_EXISTING);
    hdfs = new Hdfs(folder.resolve("hdfs"));
    Configuration configuration = new YarnConfiguration();
    configuration.set("fs.defaultFS", hdfs.uri("/"));
    for (String host :
        List.of(
            YarnConfiguration.RM_HOSTNAME,
            YarnConfiguration.RM_BIND_HOST,
            YarnConfiguration.NM_BIND_HOST,
            "yarn.nodemanager.hostname")) {
      configuration.set(host, "localhost");
    }
    configuration.setFloat(YarnConfiguration.NM_MAX_PER_DISK_UTILIZATION_PERCENTAGE, 100);
    configuration.set("yarn.scheduler.capacity.root.queues", "default");
    configuration.setInt("yarn.scheduler.capacity.root.default.capacity", 100);
    configuration.setFloat("yarn.scheduler.capacity.maximum-am-resource-percent", 1);
    yarn = new MiniYARNCluster("tempered-ot", 1, 1, 1);
    yarn.init(configuration);
    yarn.start();
    try (OutputStream site =
        Files.newOutputStream(
            Files.createDirectory(folder.resolve("conf")).resolve("core-site.xml"))) {
      yarn.getConfig().writeXml(site);
    }
    Files.copy(folder.resolve("conf/core-site.xml"), folder.resolve("conf/yarn-site.xml"));
  }

  @AfterAll
  static void stopTheCluster() {
    yarn.stop();
    hdfs.close();
  }

  @Test
  void aSolveInClusterModeIsReportedAsSucceeded() throws Exception {
    submit(hdfs.solve(BLOCKS, "solved")).exits(0);
    hdfs.assertSolved("solved", BLOCKS);
  }

  @Test
  void anInfeasibleOneIsReportedAsFailedWithItsCause() throws Exception {
    assertThat(submit(hdfs.infeasibleSolve("failed")).exits(1).err())
        .containsIgnoringCase("infeasible");
    hdfs.assertInfeasible("failed");
  }

  private static Run submit(List<String> job) throws Exception {
    // YARN's launch scripts split a class path at spaces, so the containers get a link without.
    Path jars = folder.resolve("jars");
    if (!Files.exists(jars)) {
      Files.createSymbolicLink(jars, spark.resolve("jars"));
    }
    List<String> settings =
        List.of(
            "spark.yarn.jars=local:" + jars + "/*",
            "spark.ui.enabled=false",
            "spark.default.parallelism=2",
            "spark.yarn.appMasterEnv.JAVA_HOME=" + System.getProperty("java.home"),
            "spark.yarn.appMasterEnv.SPARK_LOCAL_IP=127.0.0.1",
            "spark.executorEnv.JAVA_HOME=" + System.getProperty("java.home"),
            "spark.executorEnv.SPARK_LOCAL_IP=127.0.0.1");
    return new Run(
        folder,
        Map.of(
            "SPARK_HOME",
            spark,
            "HADOOP_CONF_DIR",
            folder.resolve("conf"),
            "SPARK_LOCAL_IP",
            "127.0.0.1"),
        Installation.SCRIPT,
        List.of("--properties-file", Installation.HOME.resolve("conf/yarn.conf")),
        List.of("--driver-memory", "600m", "--driver-cores", 1),
        List.of("--executor-memory", "600m", "--executor-cores", 1, "--num-executors", 2),
        settings.stream().map(setting -> List.of("--conf", setting)).toList(),
        job);
  }
}
