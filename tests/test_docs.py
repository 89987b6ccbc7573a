"""Every example in the docs runs, and every link leads somewhere."""

import re
import shlex

import pytest

from cpsched import read_problem
from cpsched.cli import main
from tests.support import INSTANCES, ROOT

PAGES = pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))], ids=lambda p: p.stem
)


@PAGES
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "instances").symlink_to(INSTANCES)
    names = {"__name__": __name__}
    for language, code in re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
        elif language == "toml":
            (tmp_path / "example.toml").write_text(code)
            read_problem("example.toml")
        elif language == "console":
            for line in re.findall(r"^\$ cpsched (.*)", code, re.MULTILINE):
                assert main(shlex.split(line)) == 0, line


@PAGES
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        text = ((page.parent / path) if path else page).read_text(errors="ignore")
        headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
