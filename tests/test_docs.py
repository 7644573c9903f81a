"""The manual agrees with the code. Nothing here starts Java."""

import ast
import dataclasses
import doctest
import importlib
import inspect
import re
import shlex

import pytest

import fiji_porosity as fp
from fiji_porosity import imagej
from fiji_porosity.batch import itz_and_pore_rows
from fiji_porosity.batch.batch_options import BATCH_OPTIONS
from fiji_porosity.batch.summaries import further_means, samples
from fiji_porosity.cli import commands, main
from fiji_porosity.cli.parser import build_parser
from fiji_porosity.core import phases, recovery, statistics
from fiji_porosity.core.geometry import itz, pores
from fiji_porosity.core.options import OPTIONS
from fiji_porosity.core.simulation import synthetic
from fiji_porosity.core.text_parsing import as_text
from fiji_porosity.core.thresholds.methods import METHODS
from fiji_porosity.imagej.commands import COMMANDS
from fiji_porosity.imagej.commands.macro_run import RUN_OPTIONS
from fiji_porosity.tables import FIELD_COLUMNS, PHASE_COLUMNS, RECOVERY_COLUMNS
from tests.images import PROJECT
from tests.test_warnings import KINDS

DOCS, PACKAGE = PROJECT / "docs", PROJECT / "fiji_porosity"
PAGES = [PROJECT / "README.md", *sorted(DOCS.glob("*.md"))]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def text_of(path):
    return path.read_text(encoding="utf-8")


def prose_of(page):
    return FENCED.sub("", text_of(page))


def code_spans(text):
    return set(re.findall(r"`([^`]+)`", text))


REFERENCE = prose_of(DOCS / "reference.md")


def line_with(start):
    """The first line of the reference that starts so."""
    lines = [line for line in REFERENCE.splitlines() if line.startswith(start)]
    assert lines, f"docs/reference.md has no line that starts with {start}"
    return lines[0]


@pytest.mark.parametrize("module", [fp, imagej])
def test_public_names_are_in_the_reference_with_their_parameters(module):
    for name in module.__all__:
        value = getattr(module, name)
        if inspect.isfunction(value):
            written = re.findall(r"\w+", line_with(f"| `{name}(").split("`")[1])
            assert written == [name, *inspect.signature(value).parameters]
        else:
            assert name in code_spans(REFERENCE)


def attributes(kind):
    names = {*dir(kind), *(field.name for field in dataclasses.fields(kind))}
    return {name for name in names if not name.startswith("_")}


def test_attributes_are_in_the_reference():
    assert attributes(fp.Result) <= code_spans(REFERENCE.split("### Result")[1].split("###")[0])
    for kind in (
        *(fp.Field, statistics.Summary, statistics.Difference, itz.ItzProfile, itz.MeanProfile),
        *(pores.PoreSizes, synthetic.SyntheticField, phases.Phases, recovery.Recovery),
    ):
        assert code_spans(line_with(f"| `{kind.__name__}` |")) == {kind.__name__, *attributes(kind)}


@pytest.mark.parametrize("option", OPTIONS.values(), ids=OPTIONS)
def test_options_are_in_the_reference_with_flag_default_and_choices(option):
    default = ("off", "on")[option.default] if option.is_switch else f"`{as_text(option.default)}`"
    row = line_with(f"| `{option.name}` | `--{option.name.replace('_', '-')}` | {default} |")
    assert set(option.choices) <= code_spans(row)


def test_the_command_line_is_in_the_reference():
    assert set(BATCH_OPTIONS) <= code_spans(REFERENCE)
    for words in ("gui", "macro m", "batch in --out out", "demo d", "install --fiji f", "plugin"):
        line_with(f"| `{words.split()[0]} ")
        usage = build_parser().parse_args(words.split()).parser.format_help()
        flags = set(re.findall(r"^  (--[\w-]+)", usage, re.MULTILINE))
        assert flags <= set(re.findall(r"--[\w-]+", REFERENCE))
    for name in re.findall(r"^    (\w+) ", build_parser().format_help(), re.MULTILINE):
        line_with(f"| `{name} ")
    for code in (commands.SUCCESS, commands.FAILURE, commands.INTERRUPTED):
        line_with(f"| {code} |")


@pytest.mark.parametrize("label", COMMANDS)
def test_each_command_is_in_the_reference_with_its_keys(label):
    row = line_with(f"| {label} |").replace("field keys", line_with("The *field keys*"))
    keys = {option.name for option in COMMANDS[label].options}
    assert code_spans(row) == keys
    explained = code_spans(" ".join(re.findall(r"^\| `[^|]+", REFERENCE, re.MULTILINE)))
    assert keys <= explained | set(BATCH_OPTIONS)


def test_ext_functions_are_in_the_reference():
    # The table of functions is made by an object that needs Java, so it is read from the source.
    source = ast.parse(text_of(PACKAGE / "imagej" / "commands" / "extensions.py"))
    table = max(
        (node for node in ast.walk(source) if isinstance(node, ast.Dict)), key=lambda d: len(d.keys)
    )
    declared = {
        key.value: value.elts[0].value for key, value in zip(table.keys, table.values, strict=True)
    }
    written = re.findall(r"^\| `Ext\.(\w+)\((.*?)\)`", REFERENCE, re.MULTILINE)
    assert {name: len(arguments.split()) for name, arguments in written} == declared
    keys = line_with("The keys of `Ext.startRun`").partition(" are ")[2]
    assert code_spans(keys) == {option.name for option in RUN_OPTIONS}


def test_columns_are_in_the_manual():
    assert {*FIELD_COLUMNS, *PHASE_COLUMNS, *RECOVERY_COLUMNS} <= code_spans(
        REFERENCE.split("## Columns")[1]
    )
    in_batch_page = code_spans(prose_of(DOCS / "batch.md"))
    for module in (samples, itz_and_pore_rows, further_means):
        for name, columns in vars(module).items():
            if name.endswith("_COLUMNS"):
                assert set(columns) <= in_batch_page, name


def test_each_method_is_described():
    assert set(METHODS) <= code_spans(prose_of(DOCS / "methods.md"))


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_pictures_exist(page):
    broken = []
    for link in re.findall(r'(?:\]\(|src=")(?!\w+:)([^\s)"]+)', prose_of(page)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


SOURCES = {path: ast.parse(text_of(path)) for path in PACKAGE.rglob("*.py")}
LABELLED = re.compile(r"[A-Z][\w' ,-]+: ")
NOT_MESSAGES = {"Porosity", "Results", "Report", "To try it", "Runs several methods on one field"}
NOT_MESSAGES |= {"Doubtful", "Left out", "Wheel-Version", "Macro Error"}


def strings_in(node):
    """Every string but docstrings, with … for the values that are filled in."""
    if isinstance(node, ast.JoinedStr):
        return ["".join(p.value if isinstance(p, ast.Constant) else "…" for p in node.values)]
    if isinstance(node, ast.Constant):
        return [node.value] if isinstance(node.value, str) else []
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return []
    return [text for child in ast.iter_child_nodes(node) for text in strings_in(child)]


def messages():
    """Errors: what is labelled "Like this: ...", or is raised."""
    for path, tree in SOURCES.items():
        if path.parent.name not in ("report", "warnings"):
            yield from filter(LABELLED.match, strings_in(tree))
        for node in ast.walk(tree):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "PorosityError":
                yield from strings_in(node)[:1]


def opening_phrase(message):
    first_clause = re.split(r"[:,.] | \(|\.$", message)[0]
    return " ".join(first_clause.split()[:6]).rstrip(" …")


def test_every_error_is_in_the_troubleshooting_page():
    page = " ".join(prose_of(DOCS / "troubleshooting.md").split())
    phrases = {opening_phrase(text) for text in messages() if text[:1].isupper()} - NOT_MESSAGES
    assert {"Bad option", "The disk is full"} <= phrases
    assert sorted(phrase for phrase in phrases if phrase not in page) == []


def test_the_troubleshooting_page_quotes_only_real_messages():
    page = prose_of(DOCS / "troubleshooting.md").partition("## Without a message")[0]
    first_cells = " ".join(re.findall(r"^\| [^|]+", page, re.MULTILINE))
    quoted = re.findall(r"\*\*(.+?)\*\*", first_cells)
    source = "\n".join(text for tree in SOURCES.values() for text in strings_in(tree))
    assert quoted
    assert [phrase for phrase in quoted if phrase not in source] == []


def test_the_troubleshooting_page_has_each_declared_warning_with_its_remedy():
    page = prose_of(DOCS / "troubleshooting.md").partition("## Errors")[0]
    written = re.findall(r"^\| \*\*(.+?)\*\* \| .+ \| (.+) \|$", page, re.MULTILINE)
    assert set(written) == {(kind.name, kind.remedy) for kind in KINDS.values()}


def test_the_citation_has_the_packages_version():
    assert f"\nversion: {fp.__version__}\n" in text_of(PROJECT / "CITATION.cff")


@pytest.fixture(scope="module")
def folder_with_demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("manual")
    assert main(["demo", str(folder / "demo")]) == 0
    return folder


@pytest.mark.parametrize("name", ["methods.md", "mortar.md", "reference.md"])
def test_the_examples_of_a_page_run(name, folder_with_demo, monkeypatch):
    monkeypatch.chdir(folder_with_demo)
    blocks = FENCED.findall(text_of(DOCS / name))
    assert {"python", "pycon"} & {language for language, _ in blocks}
    for language, code in blocks:
        if language == "python":
            exec(compile(code, name, "exec"), {})
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(code, {}, name, name, 0)
            assert doctest.DocTestRunner().run(example).failed == 0
        elif code.startswith("fiji-porosity batch"):
            assert main(shlex.split(code)[1:]) == 0


@pytest.mark.parametrize(
    "path",
    [path for path in sorted(PACKAGE.rglob("*.py")) if ">>> " in text_of(path)],
    ids=lambda path: path.name,
)
def test_the_examples_in_docstrings_run(path):
    module = importlib.import_module(".".join(path.relative_to(PROJECT).with_suffix("").parts))
    failed, attempted = doctest.testmod(module)
    assert attempted > 0
    assert failed == 0
