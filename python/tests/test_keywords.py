"""The signatures, which follow from the options that Java defines."""

import inspect
import typing
from pathlib import Path
from typing import Any

import pytest
import tempered_ot
from pyspark.sql import SparkSession
from tempered_ot import Result

RELEASED = Path(__file__).with_name("released-signatures.txt").read_text().splitlines()


@pytest.mark.parametrize("line", RELEASED, ids=lambda line: line.split()[0])
def test_released_signatures_still_hold_and_are_documented(line: str) -> None:
    name, *released = line.split()
    function = getattr(tempered_ot, name, None) or getattr(Result, name)
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    spelled = [f"{each.name}={each.default}" for each in parameters]
    positional = released[: released.index("*")]
    assert spelled[: len(positional)] == positional
    assert sum(each.kind is each.POSITIONAL_OR_KEYWORD for each in parameters) == len(positional)
    assert set(released) - {"*"} <= set(spelled)
    for each in parameters:
        assert function.__doc__.count(f"\n    {each.name}: ") == 1
        assert each.name in typing.get_type_hints(function)


def test_another_commands_keyword_is_refused_as_by_any_function() -> None:
    with pytest.raises(TypeError, match=r"match\(\) got an unexpected keyword argument 'links'"):
        tempered_ot.match(cost=[[1]], links=3)  # type: ignore[call-arg]


def test_the_metrics_are_javas(classic: SparkSession) -> None:
    java: Any = classic.sparkContext._jvm
    metrics = {metric.name().lower() for metric in java.io.temperedot.Metric.values()}
    words, _ = typing.get_args(typing.get_type_hints(tempered_ot.solve)["metric"])
    assert set(typing.get_args(words)) == metrics
