"""Prints the Python package's reference page from its source, which need not be built.

`cargo xtask docs` runs this, and sends each job's options as JSON on standard input.
"""

import ast
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path

PACKAGE = Path(__file__).parent.parent / "crates/python/python/manytests"
Offers = dict[str, list[tuple[str, str]]]


def parsed(module: str) -> ast.Module:
    return ast.parse((PACKAGE / f"{module}.py").read_text(encoding="utf-8"))


def exported(package: ast.Module) -> Iterator[ast.FunctionDef | ast.ClassDef]:
    """The definition of each name that the package imports from its modules."""
    for line in package.body:
        if isinstance(line, ast.ImportFrom) and line.module and line.module != "_native":
            kinds = (ast.FunctionDef, ast.ClassDef)
            defined = {it.name: it for it in parsed(line.module).body if isinstance(it, kinds)}
            yield from (defined[alias.name] for alias in line.names)


def escaped(text: str) -> str:
    """Keeps what is outside backticks from being read as Markdown."""
    return re.sub(r"`[^`]*`|[<*|]", lambda it: it[0] if len(it[0]) > 1 else f"\\{it[0]}", text)


def paragraphs(node: ast.Module | ast.FunctionDef | ast.ClassDef) -> Iterator[str]:
    for text in filter(None, (ast.get_docstring(node) or "").split("\n\n")):
        yield f"```python\n{text}\n```" if text.startswith(">>>") else escaped(text)


def signature(function: ast.FunctionDef) -> str:
    """Without the annotations, since most are `Any`."""
    for node in ast.walk(function.args):
        if isinstance(node, ast.arg):
            node.annotation = None
    arguments = re.sub(r"^self(, )?", "", ast.unparse(function.args)).split(", ")
    lines = [f"{function.name}({arguments[0]}"]
    for argument in arguments[1:]:
        if len(lines[-1]) + len(argument) > 84:
            lines[-1] += ","
            lines.append(f"    {argument}")
        else:
            lines[-1] += f", {argument}"
    return "\n".join(lines) + ")"


def of_function(function: ast.FunctionDef, offers: Offers) -> Iterator[str]:
    yield f"```python\n{signature(function)}\n```"
    yield from paragraphs(function)
    for call in function.decorator_list:
        if isinstance(call, ast.Call) and ast.unparse(call.func) == "documented":
            job, *unused = map(ast.literal_eval, call.args)
            rows = [
                f"| `{name.replace('-', '_')}` | {escaped(as_keywords(words))} |"
                for name, words in offers[job]
                if name not in unused
            ]
            yield "\n".join(["| option | meaning |", "|---|---|", *rows])


def as_keywords(words: str) -> str:
    return re.sub(r"--([a-z-]+)", lambda flag: f"`{flag[1].replace('-', '_')}`", words)


def of_class(kind: ast.ClassDef) -> Iterator[str]:
    yield from paragraphs(kind)
    fields = [ast.unparse(it.target) for it in kind.body if isinstance(it, ast.AnnAssign)]
    functions = [it for it in kind.body if isinstance(it, ast.FunctionDef)]
    properties = [it for it in functions if it.decorator_list]
    names = [*fields, *(it.name for it in properties)]
    if shown := [f"`{name}`" for name in names if not name.startswith("_")]:
        yield f"Attributes: {', '.join(shown)}."
    for method in functions:
        if method not in properties and not method.name.startswith("_"):
            yield f"#### {kind.name}.{method.name}"
            yield from of_function(method, {})


def page(offers: Offers) -> Iterator[str]:
    package = parsed("__init__")
    public = sorted(exported(package), key=lambda it: it.name)
    functions = [it for it in public if isinstance(it, ast.FunctionDef)]
    yield "<!-- Written by `cargo xtask docs` from the package's source. -->"
    yield "# Python"
    yield "To install it, run `pip install ./crates/python` in the top folder of the source code."
    yield from list(paragraphs(package))[1:]
    rows = [
        f"| [`{it.name}`](#{it.name}) | {' '.join(next(paragraphs(it)).split())} |"
        for it in functions
    ]
    yield "\n".join(["| function | what it does |", "|---|---|", *rows])
    yield "## Functions"
    yield "Their examples leave out the prefix `mt.`, as after `from manytests import *`."
    for function in functions:
        yield f"### {function.name}"
        yield from of_function(function, offers)
    yield "## Results and warnings"
    for kind in public:
        if isinstance(kind, ast.ClassDef):
            yield f"### class {kind.name}"
            yield from of_class(kind)


if __name__ == "__main__":
    text = "\n\n".join(page(json.loads(sys.stdin.buffer.read())))
    sys.stdout.buffer.write(f"{text}\n".encode())
