"""The keywords, held to the options that Java defines."""

import inspect
import typing
from collections.abc import Callable
from typing import Any

import pytest
import tempered_ot
from pyspark.sql import SparkSession
from tempered_ot import Result


def words(hint: Any) -> set[str]:
    if typing.get_origin(hint) is typing.Literal:
        return set(typing.get_args(hint))
    return {word for part in typing.get_args(hint) for word in words(part)}


@pytest.mark.parametrize(
    "function",
    [tempered_ot.solve, tempered_ot.match, tempered_ot.distance, tempered_ot.sweep]
    + [Result.apply, Result.round],
)
def test_keywords_are_the_flags(classic: SparkSession, function: Callable[..., Any]) -> None:
    java: Any = tempered_ot.session().sparkContext._jvm
    command = java.io.temperedot.internal.option.Command.valueOf(function.__name__.upper())
    options = java.java.util.ArrayList(command.options())
    forms = {option.key().replace("-", "_"): option.form() for option in options}
    metrics = {metric.name().lower() for metric in java.io.temperedot.Metric.values()}
    parameters = inspect.signature(function).parameters
    hints = typing.get_type_hints(function)

    own = {"self", "spark", "progress"}
    assert {name.rstrip("_") for name in parameters.keys() - own} == forms.keys()
    for name in parameters.keys() - own:
        form = forms[name.rstrip("_")]
        choices = {word for word in form.split("|") if word.islower()} - {"true", "false"}
        assert words(hints[name]) == (metrics if name == "metric" else choices), name
        assert parameters[name].default is (False if form == "" else None), name
        assert f" {name}: " in (function.__doc__ or ""), name
