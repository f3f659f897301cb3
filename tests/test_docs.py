"""The manual and ``help()``: everything is explained, examples run, and links lead somewhere."""

import dataclasses
import doctest
import inspect
import re
import shlex
from contextlib import redirect_stdout
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path

import pytest

import explorer
from docs.reference import rewritten
from explorer.cli import main
from explorer.cli.running import parse
from explorer.dashboard.assembly import PageState
from explorer.sim.results import Curves
from tests.examples import DRAWN

ROOT = Path(__file__).parents[1]
PAGES = [
    ROOT / "README.md",
    ROOT / "CONTRIBUTING.md",
    ROOT / "CHANGELOG.md",
    *sorted(ROOT.glob("docs/**/*.md")),
]
PUBLIC = {name: getattr(explorer, name) for name in explorer.__all__ if name != "__version__"}
PUBLIC["Curves"] = Curves
BLOCK = re.compile(r"^```(\w*) ?(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)

_infer = cache(explorer.infer)
each_name = pytest.mark.parametrize("name", PUBLIC)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def infer_once(table, **options):
    """Several examples fit the same table, which takes seconds."""
    return _infer(table, **{k: x for k, x in options.items() if k != "progress"})


def explained(thing):
    """The names that have a description under Parameters or Attributes."""
    section = r"^(?:Parameters|Attributes)\n-+\n(.*?)(?:\n\n|\Z)"
    text = "\n".join(re.findall(section, inspect.getdoc(thing), re.MULTILINE | re.DOTALL))
    entries = re.findall(r"^(\w.*)\n    \S", text, re.MULTILINE)
    return {name for entry in entries for name in entry.split(", ")}


def arguments_of(function):
    return set(inspect.signature(function).parameters) - {"self"}


def members_of(kind):
    """Its public methods and properties, without those of other libraries' classes."""
    ours = [each for each in reversed(kind.__mro__) if each.__module__.startswith("explorer")]
    return {
        name: member
        for each in ours
        for name, member in vars(each).items()
        if not name.startswith("_")
        and (inspect.isfunction(member) or isinstance(member, property | cached_property))
    }


@each_name
def test_help_explains_every_argument_and_field_and_no_other(name):
    thing = PUBLIC[name]
    if name == "Explorer":
        expected = {*arguments_of(thing.__init__), *PageState._options, "estimate"}
    elif dataclasses.is_dataclass(thing):
        expected = {field.name for field in dataclasses.fields(thing)}
    else:
        expected = arguments_of(thing) if inspect.isfunction(thing) else set()
    members = members_of(thing) if inspect.isclass(thing) else {}
    assert explained(thing) - (members.keys() - expected) == expected
    for member_name in members.keys() - explained(thing):
        member = members[member_name]
        assert member.__doc__, f"{member_name} has no docstring."
        if inspect.isfunction(member):
            is_one_line = "\n" not in member.__doc__  # Which may name its argument in passing.
            named = set(re.findall(r"\w+", member.__doc__)) if is_one_line else explained(member)
            assert arguments_of(member) <= named, member_name


@each_name
@pytest.mark.slow
def test_help_has_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.setattr(explorer, "infer", infer_once)
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {}, name, None, 0)
    failed, tried = doctest.DocTestRunner(verbose=False).run(examples)
    assert tried and not failed


def run_commands(script):
    """Run its ``front-explorer`` lines. One that needs a server or a cluster is only parsed."""
    for line in script.replace("\\\n", " ").splitlines():
        if line.startswith("front-explorer "):
            flags = shlex.split(line, comments=True)[1:]
            if "serve" in flags or "--scheduler" in flags:
                parse(flags)
            elif ">" in flags:
                with open(flags[-1], "w", encoding="utf-8") as file, redirect_stdout(file):
                    assert main(flags[:-2]) == 0, line
            else:
                assert main(flags) == 0, line


@pytest.mark.slow
@each_page
def test_the_examples_of_a_page_run(page, tmp_path, monkeypatch, capsys):
    """They run in order and share their names. A block of CSV is saved as ``points.csv``.

    A block of text that directly follows an example is what that example prints. Code that is
    meant for one of our files names it after the language, and runs among that module's names.
    """
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(explorer, "infer", infer_once)
    names, text, last_end = {"__name__": "example"}, page.read_text(encoding="utf-8"), 0
    for block in BLOCK.finditer(text):
        language, home, code = block.groups()
        printed = capsys.readouterr().out
        if home:
            exec(code, vars(import_module(home.removesuffix(".py").replace("/", "."))).copy())
        elif language == "python":
            exec(compile(code, page.name, "exec"), names)
        elif language == "sh":
            run_commands(code)
        elif language == "csv":
            Path("points.csv").write_text(code, encoding="utf-8")
        elif language == "text" and not text[last_end : block.start()].strip():
            assert printed == code
        last_end = block.end()


def prose_of(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors_of(page):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"<.*?>|[^\w\- ]", "", each).lower().replace(" ", "-") for each in headings}


def links_of(page):
    """The file and the anchor of each link that stays in the repository."""
    for target in re.findall(r"\]\((?!https?:|\?)(.*?)\)", re.sub("`.*?`", "", prose_of(page))):
        file, _, anchor = target.partition("#")
        yield (page.parent / file).resolve() if file else page, anchor


@each_page
def test_links_lead_to_files_and_headings(page):
    for file, anchor in links_of(page):
        assert file.exists()
        assert not anchor or anchor in anchors_of(file), f"{file.name} has no #{anchor}."


def test_the_readme_lists_every_page():
    assert set(PAGES[1:]) <= {file for file, _ in links_of(PAGES[0])}


def test_the_reference_lists_every_public_name():
    python = prose_of(ROOT / "docs/reference/python.md")
    assert [name for name in explorer.__all__ if f"`{name}`" not in python] == []


@pytest.mark.parametrize("name", ["commands", "page"])
def test_the_reference_s_tables_follow_the_declarations(name):
    text = (ROOT / f"docs/reference/{name}.md").read_text(encoding="utf-8")
    assert "<!-- table:" in text and rewritten(text) == text, "Run python docs/reference.py."


def test_the_reference_lists_every_chart():
    text = "".join(prose_of(ROOT / f"docs/reference/{x}.md") for x in ("gallery", "commands"))
    for charts in (x for each in DRAWN for x in (each._charts, each._charts_of_several)):
        assert ", ".join(f"`{kind}`" for kind in charts) in text


def test_the_paths_that_docs_and_docstrings_name_exist():
    folders = "explorer", "verification", "benchmarks", "tests", "docs"
    sources = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    named = [(x, r"\bdocs/[\w/-]+\.\w+") for x in sources]
    named += [(x, rf"(?<=`)(?:{'|'.join(folders)}|assets)/[\w/.-]+(?=`)") for x in PAGES]
    paths = {x for file, form in named for x in re.findall(form, file.read_text(encoding="utf-8"))}
    made_later = {"verification/results"}
    assert [path for path in paths - made_later if not (ROOT / path).exists()] == []
