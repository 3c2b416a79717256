"""What the import linter cannot see: private fields, and untyped public signatures."""

import ast
import inspect
import re
import runpy
from collections import defaultdict

from shared_data import ROOT

PACKAGES = ("gas", "afdm", "problems", "benchmarks", "_gas_commands", "_gas_base")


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
        (package, node.module, alias.name)
        for package in PACKAGES
        for path in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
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
