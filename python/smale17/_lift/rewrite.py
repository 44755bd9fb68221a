"""The changes to a syntax tree.

Lifted code finds the machine through global names that no source can spell: `<call>` and its kin
are hooks, and `#0.1` is a literal. Every node keeps its line.
"""
from __future__ import annotations

import ast
import math
from collections.abc import Sequence
from typing import Any

# These make a real number of integers, or need a floor.
OPERATORS = {ast.Div: "truediv", ast.Pow: "pow", ast.FloorDiv: "floordiv", ast.Mod: "mod"}


def _load(name: str) -> ast.Name:
    return ast.Name(name, ast.Load())


def _assign(name: str, value: ast.expr) -> ast.Assign:
    return ast.Assign([ast.Name(name, ast.Store())], value)


def _hook(name: str, *arguments: Any) -> ast.Call:
    return ast.Call(_load(f"<{name}>"),
                    [x if isinstance(x, ast.AST) else ast.Constant(x) for x in arguments], [])


class Rewriter(ast.NodeTransformer):
    def __init__(self, text: str) -> None:
        self._lines = text.encode().splitlines()
        self._class = ""

    def visit(self, node: Any) -> Any:
        annotations = {field: getattr(node, field) for field in ("annotation", "returns")
                       if hasattr(node, field)}
        vars(node).update(dict.fromkeys(annotations))
        new = super().visit(node)
        vars(node).update(annotations)
        for part in new if isinstance(new, list) else [new]:
            ast.copy_location(part, node)
        return new

    def _decimal(self, node: Any, kinds: tuple[type, ...]) -> str | None:
        """The text of a signed literal of those kinds, with all the digits that the source has."""
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
            text = self._decimal(node.operand, kinds) if hasattr(node.operand, "kind") else None
            return text and "-" + text
        if not isinstance(node, ast.Constant) or type(node.value) not in kinds:
            return None
        if isinstance(node.value, int):
            return str(node.value)
        value = node.value.imag or node.value.real
        try:
            written = self._lines[node.lineno - 1][node.col_offset:node.end_col_offset].decode()
            if math.isfinite(value) and float(written.rstrip("jJ")) == value:
                return written.rstrip("jJ+").replace("_", "")
        except (ValueError, IndexError):  # in an f-string, an older Python has other columns
            pass
        return repr(value)

    def visit_Constant(self, node: ast.AST) -> Any:
        if real := self._decimal(node, (float,)):
            return _load(f"#{real}")
        if imaginary := self._decimal(node, (complex,)):
            return _load(f"#0,{imaginary}")
        return self.generic_visit(node)

    visit_UnaryOp = visit_Constant

    def visit_BinOp(self, node: ast.BinOp) -> Any:
        kind = type(node.op)
        if kind is ast.Div:
            top, bottom = (self._decimal(x, (int,)) for x in (node.left, node.right))
            if top and bottom and int(bottom):
                return _load(f"#{top}/{bottom}")
        elif kind in (ast.Add, ast.Sub) and isinstance(node.right, ast.Constant):
            real = self._decimal(node.left, (int, float))
            if real and (imaginary := self._decimal(node.right, (complex,))):
                return _load(f"#{real},{'-' * (kind is ast.Sub)}{imaginary}")
        self.generic_visit(node)
        name = OPERATORS.get(kind)
        return _hook(name, node.left, node.right) if name else node

    def visit_AugAssign(self, node: ast.AugAssign) -> Any:
        name, target = OPERATORS.get(type(node.op)), node.target
        if not name and not isinstance(target, ast.Attribute):
            return self.generic_visit(node)
        steps: list[ast.stmt] = []
        if isinstance(target, ast.Name):
            old: ast.expr = _load(target.id)
        else:  # its parts are evaluated once
            steps.append(_assign("<owner>", self.visit(target.value)))
            target.value = _load("<owner>")
            if isinstance(target, ast.Subscript):
                key = ast.Subscript(_load("<key>"), self.visit(target.slice), ast.Load())
                steps.append(_assign("<index>", key))
                target.slice = _load("<index>")
                old = ast.Subscript(target.value, target.slice, ast.Load())
            else:
                old = _hook("attribute", target.value, self._mangled(target.attr))
                target.value = _hook("holder", target.value)
        if name:
            return [*steps, ast.Assign([target], _hook("i" + name, old, self.visit(node.value)))]
        change = ast.AugAssign(ast.Name("<value>", ast.Store()), node.op, self.visit(node.value))
        return [*steps, _assign("<value>", old), change, ast.Assign([target], _load("<value>"))]

    def _mangled(self, name: str) -> str:
        private = self._class and name.startswith("__") and not name.endswith("__")
        return f"_{self._class.lstrip('_')}{name}" if private else name

    def visit_Attribute(self, node: ast.Attribute) -> Any:
        self.generic_visit(node)
        if isinstance(node.ctx, ast.Load):
            return _hook("attribute", node.value, self._mangled(node.attr))
        if getattr(node.value, "id", None) != "self":
            node.value = _hook("holder", node.value)
        return node

    def visit_Call(self, node: ast.Call) -> Any:
        """The call itself stays in the user's frame, as super() and locals() need."""
        function = node.func
        self.generic_visit(node)
        if isinstance(function, ast.Attribute):
            node.func = _hook("method", function.value, self._mangled(function.attr))
        else:
            node.func = _hook("call", node.func)
        return node

    def visit_FormattedValue(self, node: ast.FormattedValue) -> Any:
        self.generic_visit(node)
        node.value = _hook("shown", node.value)
        return node

    def visit_ImportFrom(self, node: ast.ImportFrom) -> Any:
        if node.module == "__future__":
            return node
        module = _hook("module", node.module or "", node.level)
        if node.names[0].name == "*":
            return [node, ast.Expr(_hook("import_all", module))]
        return [node, *(_assign(x.asname or x.name, _hook("attribute", module, x.name))
                        for x in node.names)]

    def visit_ClassDef(self, node: ast.ClassDef) -> Any:
        outer, self._class = self._class, node.name
        self.generic_visit(node)
        self._class = outer
        node.bases = [x if isinstance(x, ast.Starred) else _hook("base", x) for x in node.bases]
        node.decorator_list.insert(0, _load("<defined>"))
        # The body of a class sees only those globals that are there already.
        return [ast.Expr(_hook("fetch", tuple(names_in(node.body)))), node]

    def visit_match_case(self, node: Any) -> Any:
        pattern, node.pattern = node.pattern, None
        self.generic_visit(node)
        node.pattern = pattern
        for part in ast.walk(pattern):
            if isinstance(part, ast.Name) and part.id in ("float", "complex"):
                part.id = f"<{part.id}>"
        return node


def names_in(statements: Sequence[ast.AST]) -> list[str]:
    """Those of one scope, without what the functions in it use when they are called."""
    names = []
    for node in statements:
        if isinstance(node, ast.Name):
            names.append(node.id)
        elif isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)):
            names += names_in([node.args, *getattr(node, "decorator_list", ()),
                               *filter(None, [getattr(node, "returns", None)])])
        else:
            names += names_in(list(ast.iter_child_nodes(node)))
    return names
