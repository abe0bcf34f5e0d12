"""Reads the snippets of docs/python.md."""

import re

from conftest import CHECKOUT

SECTIONS = {
    section.splitlines()[0]: section
    for section in (CHECKOUT / "docs/python.md").read_text(encoding="utf-8").split("\n## ")
}


def snippets(section: str, language: str) -> list[str]:
    return re.findall(rf"^```{language}\n(.*?)^```", SECTIONS[section], re.DOTALL | re.MULTILINE)
