"""Both ways to install, from what is committed, into new environments outside the checkout.

`run-tests --all` runs this file.
"""

import os
import subprocess
import venv
from pathlib import Path

import pandas as pd
import pytest
from conftest import CHECKOUT
from manual import snippets

MATCH = """
import pandas as pd, tempered_ot
sides = pd.DataFrame({"x": [0, 10]}), pd.DataFrame({"x": [12, 1]})
assert tempered_ot.match(*sides).summary["total_cost"] == 1 + 4
"""


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_an_install_runs_match_and_the_command(way: str, tmp_path: Path) -> None:
    clone, home = tmp_path / "clone", tmp_path / "my venv"
    subprocess.run(["git", "clone", "--quiet", CHECKOUT, clone], check=True)
    venv.create(home, with_pip=True)
    environment = os.environ | {"PATH": f"{home / 'bin'}{os.pathsep}{os.environ['PATH']}"}
    (script,) = snippets("Install", "sh")
    if way == "git":
        install = f'pip install "git+{clone.as_uri()}#subdirectory=python" pyspark'
        script = f"{install}\n{script.splitlines()[-1]}"

    subprocess.run(["bash", "-ec", script], cwd=clone, env=environment, check=True)
    subprocess.run([home / "bin/python", "-c", MATCH], cwd=tmp_path, env=environment, check=True)

    assert pd.read_parquet(clone / "out/plan/plan")["mass"].sum() == pytest.approx(10_000)
