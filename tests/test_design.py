"""Rules of the source that `make lint` does not check."""

import ast
import re
from collections import Counter

from dsraco.charts.scene import TABS
from dsraco.paths import PACKAGE, ROOT
from tests.instances import BUILT_IN_NAMES

TREES = {path: ast.parse(path.read_bytes()) for path in PACKAGE.rglob("*.py")}


def places(is_wrong, trees=TREES):
    found = ((path, node) for path, tree in trees.items() for node in ast.walk(tree))
    return [f"{path.name}:{node.lineno}" for path, node in found if is_wrong(node)]


def test_no_public_class_name_is_used_twice():
    trees = [tree for path, tree in TREES.items() if not path.name.startswith("plain")]
    names = [node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef)]
    assert [name for name, count in Counter(names).items() if count > 1 and name[0] != "_"] == []


def test_no_code_compares_with_an_algorithms_name():
    def compares(node):
        texts = (each.value for each in ast.walk(node) if isinstance(each, ast.Constant))
        is_test = isinstance(node, ast.Compare | ast.MatchValue)
        return is_test and any(text in BUILT_IN_NAMES for text in texts)

    assert places(compares) == []


def test_no_code_above_the_solver_knows_a_search_or_a_rule():
    def imports_one(node):
        kinds = ("dsraco.solver.aco", "dsraco.solver.plus")
        return isinstance(node, ast.ImportFrom) and node.module.startswith(kinds)

    above = {path: tree for path, tree in TREES.items() if PACKAGE / "solver" not in path.parents}
    assert places(imports_one, above) == []


def test_no_text_or_list_is_multiplied_by_a_truth_value():
    def is_trick(node):
        if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult)):
            return False
        is_text = isinstance(node.left, ast.Constant) and isinstance(node.left.value, str)
        is_truth = isinstance(node.right, ast.Compare) or re.match(
            r"not |bool\(|([\w.]+\.)?(is|has|with)_", ast.unparse(node.right)
        )
        return (is_text or isinstance(node.left, ast.List | ast.JoinedStr)) and is_truth

    assert places(is_trick, {PACKAGE: ast.parse('["seed"] * (not with_seed)')})
    assert places(is_trick) == []


def test_the_architecture_page_names_only_files_that_exist():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    folders = (PACKAGE, ROOT / "assets", ROOT / "tests")
    files = [path.as_posix() for folder in folders for path in folder.rglob("*.*")]
    named = re.findall(r"`([\w/]+\.(?:py|js))`", page)
    assert len(named) > 30
    assert [name for name in named if not any(f.endswith(f"/{name}") for f in files)] == []


def test_each_tab_has_a_panel():
    script = (ROOT / "assets" / "js" / "single.js").read_text(encoding="utf-8")
    panels = script.partition("const PANELS = {")[2].partition("\n};")[0]
    assert re.findall(r"^  (\w+):", panels, re.MULTILINE) == list(TABS)
