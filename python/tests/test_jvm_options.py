"""A session that the package starts follows conf/jvm.options."""

import pytest
from conftest import CHECKOUT, MASTER
from pyspark.sql import SparkSession
from tempered_ot._session import _jvm_options


def listed(*takers: str) -> set[str]:
    lines = (CHECKOUT / "conf/jvm.options").read_text().splitlines()
    return {line.split()[1] for line in lines if line.startswith(takers)}


@pytest.mark.skipif(MASTER is not None, reason="the tests started this session themselves")
def test_a_new_session_has_the_options_of_a_local_driver(classic: SparkSession) -> None:
    given = set(classic.sparkContext.getConf().get("spark.driver.extraJavaOptions", "").split())
    assert listed("all", "local", "collector") <= given
    assert not listed("cluster") & given


def test_the_users_collector_stands_alone(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-XX:+UseG1GC")
    assert listed("all") <= set(_jvm_options().split())
    assert "GC" not in _jvm_options()
