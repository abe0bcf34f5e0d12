"""Puts the engine into the package: the jar, the launch script and its settings."""

import os
import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ENGINE = "tempered_ot/engine"
LAUNCHER = (
    "submit-scripts/tempered-ot",
    "submit-scripts/lib",
    "conf/jvm.options",
    "conf/laptop.conf",
    "conf/log4j2.properties",
)


class EngineHook(BuildHookInterface):
    """Lays the engine out as the distribution archive does, so that the script finds its parts."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        package = Path(self.root)
        if (package / "src" / ENGINE).is_dir():  # A source distribution has it already.
            return
        checkout = package.parent
        parts = {checkout / name: name for name in LAUNCHER}
        parts[built_jar(checkout)] = "lib/tempered-ot.jar"
        engine = ENGINE if self.target_name == "wheel" else f"src/{ENGINE}"
        for part, name in parts.items():
            build_data["force_include"][str(part)] = f"{engine}/{name}"


def built_jar(checkout: Path) -> Path:
    """The jar that TEMPERED_OT_JAR names, or else one that Maven builds now."""
    if given := os.environ.get("TEMPERED_OT_JAR"):
        return Path(given).resolve()
    maven = shutil.which("mvn")
    if maven is None:
        raise SystemExit(
            "Building Tempered OT from source needs a JDK 17 and Maven (mvn). Install them, set"
            " TEMPERED_OT_JAR to a built jar, or install a wheel, which needs neither."
        )
    goal = ["--projects", "spark-job", "--also-make", "-Dmaven.test.skip=true", "package"]
    subprocess.run([maven, "--batch-mode", "--quiet", *goal], cwd=checkout, check=True)
    return checkout / "spark-job/target/tempered-ot.jar"
