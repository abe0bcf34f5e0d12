package io.temperedot.process.heavy;

import static org.assertj.core.api.Assertions.assertThat;

import io.temperedot.internal.publish.Folder;
import io.temperedot.process.Installation;
import io.temperedot.process.Outputs;
import io.temperedot.process.Run;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.hdfs.MiniDFSCluster;

/** Hadoop's mini cluster on loopback, holding the shipped examples. */
final class Hdfs implements AutoCloseable {
  private final MiniDFSCluster cluster;
  private final Folder root;

  Hdfs(Path storage) throws IOException {
    cluster = new MiniDFSCluster.Builder(new Configuration(), storage.toFile()).build();
    cluster.waitActive();
    root = Folder.at("HDFS", cluster.getURI() + "/", configuration());
    FileUtil.copy(
        Installation.HOME.resolve("examples").toFile(),
        root.fileSystem(),
        root.resolve("examples"),
        false,
        configuration());
  }

  private Configuration configuration() {
    return cluster.getConfiguration(0);
  }

  String uri(String name) {
    return root.resolve(name).toString();
  }

  /** A solve of the given example, with its input and its output on HDFS. */
  List<String> solve(List<String> example, String output) {
    String local = Installation.HOME.resolve("examples").toString();
    return Run.words(
        "solve",
        example.stream().map(word -> word.replace(local, uri("examples"))).toList(),
        "--output",
        uri(output),
        "--checkpoint",
        uri("checkpoints"));
  }

  /** A solve whose seed leaves no plan. */
  List<String> infeasibleSolve(String output) {
    return solve(Run.words(Outputs.BLOCKS.subList(0, 2), "--lambda", 1e6), output);
  }

  void assertSolved(String output, List<String> example) throws IOException {
    assertThat(names(output))
        .containsExactly(
            "_SUCCESS",
            "_manifest.json",
            "plan",
            "report.html",
            "sources",
            "summary.json",
            "targets");
    assertThat(text(output + "/summary.json")).contains("\"vector\"");
    Outputs.assertAsInLocalMode(uri(output), example);
  }

  void assertInfeasible(String output) throws IOException {
    assertThat(names(output)).containsExactly("_FAILED.json");
    assertThat(Outputs.json(text(output + "/_FAILED.json")).path("status").asText())
        .isEqualTo("infeasible");
  }

  @Override
  public void close() {
    cluster.shutdown();
  }

  private List<String> names(String folder) throws IOException {
    return root.child(folder).entries().stream().map(entry -> entry.getPath().getName()).toList();
  }

  private String text(String name) throws IOException {
    return new String(root.read(name), StandardCharsets.UTF_8);
  }
}
