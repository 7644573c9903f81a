"""The rules of docs/architecture.md."""

import ast
import graphlib
import itertools
import re
import subprocess
import sys
from collections import Counter

import pytest

from tests.images import PROJECT

PACKAGE = PROJECT / "fiji_porosity"
CORE = """arrays histograms fit fit_warnings thresholds text_parsing options pixel_size field
statistics imaging simulation geometry specimen precedence mortar contrast fitter result measurement
sample_pool clinker phases recovery"""
BATCH = "batch_options rows itz_and_pore_rows copies summaries result output measuring"
LAYERS = (
    *("errors", "version", "old_names", "warnings", "core"),
    *(f"core.{name}" for name in CORE.split()),
    *("files", "tables", "drawing", "api", "batch"),
    *(f"batch.{name}" for name in BATCH.split()),
    *("report", "study", "imagej", "cli", "__main__"),
)
AGAINST_THE_FLOW = {("core.result", "drawing.notebook")}
JAVA_BRIDGES = {"imagej", "jpype", "py4j", "scyjava"}


def module_name(path):
    return ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__")


def imported_names(path):
    """Everything that a file imports, inside functions too, as dotted names."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def longest_prefix(name, candidates):
    matches = [each for each in candidates if f"{name}.".startswith(f"{each}.")]
    assert matches, f"{name} has no place among the layers"
    return max(matches, key=len)


# The package's own __init__ only hands out names, and stands outside the layers.
IMPORTS = {
    module_name(path): set(imported_names(path))
    for path in PACKAGE.rglob("*.py")
    if path != PACKAGE / "__init__.py"
}


def our_imports(module):
    ours = [name for name in IMPORTS[module] if name.startswith("fiji_porosity.")]
    return {longest_prefix(name.removeprefix("fiji_porosity."), IMPORTS) for name in ours}


def libraries(module):
    return {name.partition(".")[0] for name in IMPORTS[module]} - {"fiji_porosity"}


def rank(module):
    return LAYERS.index(longest_prefix(module, LAYERS))


def test_imports_flow_one_way():
    backwards = {
        (module, other)
        for module in IMPORTS
        for other in our_imports(module)
        if rank(other) > rank(module)
    }
    assert backwards == AGAINST_THE_FLOW


def test_every_part_of_core_and_batch_has_its_own_layer():
    parts = {
        ".".join(name.split(".")[:2]) for name in IMPORTS if name.startswith(("core", "batch"))
    }
    assert parts - set(LAYERS) == set()


def test_the_two_families_of_methods_do_not_import_each_other():
    for one, other in itertools.permutations(("core.thresholds", "core.contrast")):
        used = {name for each in IMPORTS if each.startswith(one) for name in our_imports(each)}
        assert not [name for name in used if name.startswith(other)]


def test_no_modules_import_each_other():
    graph = {
        module: {other for other in our_imports(module) if (module, other) not in AGAINST_THE_FLOW}
        for module in IMPORTS
    }
    assert set(graphlib.TopologicalSorter(graph).static_order()) == set(IMPORTS)


def test_the_core_uses_no_files_java_or_plots():
    used = set().union(*(libraries(module) for module in IMPORTS if module.startswith("core.")))
    assert used - sys.stdlib_module_names <= {"numpy", "scipy", "cv2"}
    assert not used & {"csv", "glob", "io", "os", "pathlib", "shutil", "subprocess", "tempfile"}


@pytest.mark.parametrize(
    ("names", "owner"), [(JAVA_BRIDGES, "imagej"), ({"matplotlib"}, "drawing")]
)
def test_one_package_knows_each_heavy_library(names, owner):
    assert {module.partition(".")[0] for module in IMPORTS if libraries(module) & names} == {owner}


def loaded_by(code):
    program = f"import sys\nimport fiji_porosity as fp\n{code}\nprint(*sys.modules)"
    printed = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    ).stdout
    return {name.partition(".")[0] for name in printed.split()}


def test_importing_the_package_loads_no_library():
    assert not loaded_by("") & {*JAVA_BRIDGES, "matplotlib", "numpy", "scipy"}


def test_measuring_an_array_loads_no_java_bridge_or_matplotlib():
    loaded = loaded_by("fp.measure(fp.synthetic_field(shape=(200, 300)).field.pixels)")
    assert "numpy" in loaded
    assert not loaded & {*JAVA_BRIDGES, "matplotlib"}


def test_no_two_public_classes_have_one_name():
    sources = (path.read_text(encoding="utf-8") for path in PACKAGE.rglob("*.py"))
    names = Counter(name for text in sources for name in re.findall(r"(?m)^class ([A-Z]\w*)", text))
    assert [name for name, count in names.items() if count > 1] == []
