package io.temperedot.process;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The scheduler examples, beside stand-ins for the job and for Airflow. */
class SchedulerTest {
  private static final Path EXAMPLES = Path.of("../submit-scripts/schedulers").toAbsolutePath();

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "0, _SUCCESS,      '',            0",
    "0, _FAILED.json,  failed,        1",
    "0, _FAILED.json,  infeasible,    3",
    "1, _FAILED.json,  invalid_input, 2",
    "2, other-file,    '',            2",
    "2, _lock-v1-held, '',            1",
    "143, other-file,  '',            1"
  })
  void whatTheJobLeavesDecidesWhetherToTryAgain(int exit, String left, String status, int expected)
      throws Exception {
    Path script = Files.createDirectory(folder.resolve("schedulers")).resolve("solve-day.sh");
    Files.copy(EXAMPLES.resolve("solve-day.sh"), script, StandardCopyOption.COPY_ATTRIBUTES);
    Path day = Files.createDirectories(folder.resolve("my plans/2026-01-31"));
    Path job =
        Files.writeString(
            folder.resolve("tempered-ot"),
            "#!/bin/sh\necho '{\"status\" : \"%s\"}' >'%s'\nexit %d\n"
                .formatted(status, day.resolve(left), exit));
    assertThat(job.toFile().setExecutable(true)).isTrue();
    Path options = Files.createFile(folder.resolve("job.properties"));
    new Run(folder, Map.of(), script, options, day.getParent(), day.getFileName()).exits(expected);
  }

  /** Airflow 3.0 and 3.1 do not have the exception in their SDK. */
  @ParameterizedTest
  @ValueSource(strings = {"exceptions.py", "sdk/exceptions.py"})
  void theDagImportsWhereverAirflowKeepsItsException(String module) throws Exception {
    Path sdk = Files.createDirectories(folder.resolve("airflow/sdk"));
    Files.writeString(
        sdk.resolve("__init__.py"),
        "from unittest.mock import Mock\ndag = task = get_current_context = Mock()\n");
    Files.createFile(sdk.resolve("exceptions.py"));
    Files.writeString(sdk.resolveSibling(module), "class AirflowFailException(Exception): ...\n");
    new Run(folder, Map.of("PYTHONPATH", folder), "python3", EXAMPLES.resolve("airflow_dag.py"))
        .exits(0);
  }
}
