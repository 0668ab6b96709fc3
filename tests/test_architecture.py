"""The rules of the source tree that import-linter cannot see."""

import ast
from collections import defaultdict

import jinja2

from tests.builders import ROOT

SOURCE = ROOT / "trauma_exp"


def is_private(name):
    return name.startswith("_") and not name.startswith("__")


def nodes_of(folder):
    for file in sorted(folder.rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            yield file, node


def names_defined_in(package):
    for _, node in nodes_of(package):
        match node:
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                yield name
            case ast.Name(id=name, ctx=ast.Store()) | ast.Attribute(attr=name, ctx=ast.Store()):
                yield name


def names_read_in(package):
    for file, node in nodes_of(package):
        match node:
            case ast.Attribute(attr=name, ctx=ast.Load()):
                yield file, name
            case ast.Call(func=ast.Name(id="getattr"), args=[_, ast.Constant(str(name)), *_]):
                yield file, name
            case ast.ImportFrom(names=names):
                yield from ((file, alias.name) for alias in names)
    for file in package.rglob("*.html"):
        template = jinja2.Environment().parse(file.read_text(encoding="utf-8"))
        yield from ((file, node.attr) for node in template.find_all(jinja2.nodes.Getattr))


def trespasses(packages):
    """The private names that a package reads, and that only other packages define."""
    defined = {package: set(names_defined_in(package)) for package in packages}
    private = set(filter(is_private, set().union(*defined.values())))
    return sorted(
        f"{file.name}: {name}"
        for package in packages
        for file, name in names_read_in(package)
        if name in private and name not in defined[package]
    )


def test_no_private_member_is_read_from_another_package():
    packages = [folder for folder in SOURCE.glob("_[a-z]*") if folder.is_dir()]
    assert trespasses([*packages, ROOT / "plugins"]) == []


def test_that_check_sees_attributes_imports_and_templates(tmp_path):
    files = {
        "a/own.py": "class A:\n  _x: int\n  def _y(self): self._z = self._x\n_W = 1",
        "b/code.py": "from a.own import _W\nthing._x, getattr(thing, '_y'), row._replace()",
        "b/page.html": "{{ thing._z }}",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    found = trespasses([tmp_path / "a", tmp_path / "b"])
    assert found == ["code.py: _W", "code.py: _x", "code.py: _y", "page.html: _z"]


def test_a_class_name_means_one_thing():
    homes = defaultdict(list)
    for file, node in nodes_of(SOURCE):
        if isinstance(node, ast.ClassDef):
            homes[node.name].append(str(file.relative_to(SOURCE)))
    assert "Plan" in homes
    assert {name: files for name, files in homes.items() if len(files) > 1} == {}
