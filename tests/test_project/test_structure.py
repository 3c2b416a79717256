"""What the import linter cannot see: circles, private fields, and uses of an error's text."""

import ast
import inspect
import re
import runpy
from collections import defaultdict
from functools import cache

import networkx
from shared_data import ROOT

PACKAGES = ("gas", "afdm", "problems", "benchmarks", "_gas_commands", "_gas_base")


@cache
def modules():
    """Return each source module's syntax tree, by the module's name."""
    trees = {}
    for package in PACKAGES:
        for path in (ROOT / package).rglob("*.py"):
            name = ".".join(path.relative_to(ROOT).with_suffix("").parts)
            trees[name.removesuffix(".__init__")] = ast.parse(path.read_text(encoding="utf-8"))
    return trees


def imported_by(tree):
    """Yield the modules that a module imports, also within functions or only for its types."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                yield submodule if submodule in modules() else node.module


def test_no_imports_form_a_circle():
    graph = networkx.DiGraph(
        (name, imported) for name, tree in modules().items() for imported in imported_by(tree)
    )
    assert graph.has_edge("gas._api.solve", "gas._api.problem")
    circles = [group for group in networkx.strongly_connected_components(graph) if len(group) > 1]
    assert not circles


def test_no_handler_matches_or_cuts_the_text_of_its_error():
    handlers = [
        (name, node)
        for name, tree in modules().items()
        for node in ast.walk(tree)
        if isinstance(node, ast.ExceptHandler) and node.name
    ]
    assert handlers
    for name, handler in handlers:
        text = rf"str\({handler.name}\)"
        misuse = re.search(rf"{text}[.[]| in {text}|{text} [=!]=", ast.unparse(handler))
        assert not misuse, f"{name}, line {handler.lineno}"


def test_no_private_field_is_read_outside_its_own_folder():
    owners, reads = defaultdict(set), []
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            for member in node.body if isinstance(node, ast.ClassDef) else ():
                named = getattr(member, "target", member)
                owners[getattr(named, "name", getattr(named, "id", None))].add(path.parent)
            if isinstance(node, ast.Attribute) and re.fullmatch(r"_[a-z]\w*", node.attr):
                if ast.unparse(node.value) != "self":
                    reads.append((path, node))
                elif isinstance(node.ctx, ast.Store):
                    owners[node.attr].add(path.parent)
    assert reads
    assert not [
        f"{path.relative_to(ROOT)}:{node.lineno} reads {node.attr}"
        for path, node in reads
        if owners[node.attr] and path.parent not in owners[node.attr]
    ]


def test_no_package_imports_a_private_name_from_anothers_public_module():
    imports = [
        (name.partition(".")[0], node.module, alias.name)
        for name, tree in modules().items()
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom) and node.module.partition(".")[0] in PACKAGES
        for alias in node.names
    ]
    foreign = [(module, name) for own, module, name in imports if not module.startswith(own)]
    assert foreign
    assert not [pair for pair in foreign if re.fullmatch(r"_[a-zA-Z]\w*", pair[1])]


def is_any(annotation):
    return re.fullmatch(r"(ForwardRef\(')?(typing\.)?Any\W*", str(annotation))


def test_public_signatures_name_their_types():
    api, untyped = runpy.run_path(str(ROOT / "docs" / "write_api.py")), []
    for name, item in api["public_items"]():
        if api["signature"](item):
            signature = inspect.signature(item)
            named = [p for p in signature.parameters.values() if p.kind != p.VAR_KEYWORD]
            kinds = {p.name: p.annotation for p in named} | {"return": signature.return_annotation}
            untyped += [f"{name}: {key}" for key, kind in kinds.items() if is_any(kind)]
    assert untyped == ["gas.Result: solution"]  # That is whatever the user's decoder returns.
