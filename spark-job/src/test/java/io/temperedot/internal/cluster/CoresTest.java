package io.temperedot.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.OptionalInt;
import org.apache.spark.SparkConf;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CoresTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "local-cluster[3, 2, 1024] | | 6",
        "local-cluster[3,2,1024] | default.parallelism=5 | 5",
        "yarn | executor.instances=8 executor.cores=4 | 32",
        "k8s://example | executor.instances=8 | 8",
        "yarn | executor.cores=4 |",
        "yarn | executor.instances=8 dynamicAllocation.enabled=true |",
        "yarn | default.parallelism=40 dynamicAllocation.enabled=true | 40",
        "spark://example:7077 | cores.max=12 executor.instances=2 | 12",
        "spark://example:7077 | executor.instances=2 |"
      })
  void onlySettingsTellTheSizeOfACluster(String master, String settings, Integer cores) {
    SparkConf conf = new SparkConf(false).setMaster(master);
    for (String setting : settings == null ? new String[0] : settings.split(" ")) {
      conf.set("spark." + setting.split("=")[0], setting.split("=")[1]);
    }
    assertThat(Cores.ofCluster(conf))
        .isEqualTo(cores == null ? OptionalInt.empty() : OptionalInt.of(cores));
  }
}
