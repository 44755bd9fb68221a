"""The changes to a syntax tree.

Rewritten code calls hooks, which are constants of the code, so it needs no globals of its own.
Every node keeps its line.
"""
from __future__ import annotations

import ast
import math
from collections.abc import Iterator
from typing import TypeVar, Union

HOOK = "\0hook "  # begins the string that holds a hook's place among the constants
OPERATORS = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.MatMult: "matmul",
             ast.Div: "truediv", ast.Pow: "pow", ast.FloorDiv: "floordiv", ast.Mod: "mod"}
# A counted array answers to these as one of objects would.
KIND_ATTRIBUTES = {"dtype", "imag", "itemsize", "nbytes", "real", "__class__"}
# Python allows no call in these parts of a pattern.
PATTERN_FIELDS = {"MatchClass": "cls", "MatchMapping": "keys"}
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
Function = Union[ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda]
Node = TypeVar("Node", bound=ast.AST)


def _named_hook(name: str) -> ast.expr:
    """The condition keeps the compiler from warning that a string is called."""
    return ast.IfExp(ast.Constant(True), ast.Constant(HOOK + name), ast.Constant(None))


def _hook(name: str, *arguments: ast.AST | str) -> ast.Call:
    return ast.Call(_named_hook(name),
                    [x if isinstance(x, ast.AST) else ast.Constant(x) for x in arguments], [])


def _noting_refusals() -> ast.ExceptHandler:
    """A handler that catches nothing."""
    return ast.ExceptHandler(_hook("catchable", ast.Tuple([], ast.Load())), None, [ast.Pass()])


def in_scope(node: ast.AST) -> Iterator[ast.AST]:
    """The nodes below this one, without the insides of other scopes."""
    for child in ast.iter_child_nodes(node):
        yield child
        if not isinstance(child, (*FUNCTIONS, *COMPREHENSIONS, ast.ClassDef)):
            yield from in_scope(child)


def local_names(node: ast.AST) -> dict[str, bool]:
    """For each name that a function binds or declares, whether it is local and not global."""
    names, declared = {}, {}
    for part in in_scope(node):
        if isinstance(part, ast.Global):
            declared.update(dict.fromkeys(part.names, False))
        elif isinstance(part, ast.Name) and not isinstance(part.ctx, ast.Load):
            names[part.id] = True
        elif isinstance(part, ast.arg):
            names[part.arg] = True
    return {**names, **declared}


class Rewriter(ast.NodeTransformer):
    def __init__(self, text: str) -> None:
        self._lines = text.encode().splitlines()
        self._class = ""
        self._locals: dict[str, bool] = {}
        # Defaults, and the first iterable of a comprehension, belong to the scope around them.
        self._locals_around: dict[ast.AST, dict[str, bool]] = {}

    def visit(self, node: ast.AST) -> ast.AST | list[ast.stmt]:
        if text := self._literal(node):
            return ast.copy_location(_hook("literal", text, node), node)
        fields = ("annotation", "returns", "type_params", PATTERN_FIELDS.get(type(node).__name__))
        set_aside = {field: value for field, value in vars(node).items() if field in fields}
        outer = self._class, self._locals
        self._locals = self._locals_around.get(node, self._locals)
        if isinstance(node, (*FUNCTIONS, *COMPREHENSIONS)):
            outside = node.args if isinstance(node, FUNCTIONS) else node.generators[0].iter
            self._locals_around[outside] = self._locals
            self._locals = {**self._locals, **local_names(node)}
        elif isinstance(node, ast.ClassDef):
            self._class = node.name
        vars(node).update(dict.fromkeys(set_aside))
        new: ast.AST | list[ast.stmt] = super().visit(node)
        self._class, self._locals = outer
        vars(node).update(set_aside)
        for part in new if isinstance(new, list) else (new,):
            ast.copy_location(part, node)
        return new

    def _inside(self, node: Node) -> Node:
        self.generic_visit(node)
        return node

    def _decimal(self, node: ast.AST, kind: type | tuple[type, ...]) -> str | None:
        """The text of a signed literal of that kind, with all the digits that the source has."""
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
            is_literal = isinstance(node.operand, ast.Constant)
            text = self._decimal(node.operand, kind) if is_literal else None
            return text and "-" + text
        value = node.value if isinstance(node, ast.Constant) else None
        if not isinstance(value, kind) or isinstance(value, bool):
            return None
        if not isinstance(value, (float, complex)) or not isinstance(node, ast.Constant):
            return str(value)
        size = value.imag or value.real
        try:
            written = self._lines[node.lineno - 1][node.col_offset:node.end_col_offset].decode()
            if math.isfinite(size) and float(written.rstrip("jJ")) == size:
                return written.rstrip("jJ+").replace("_", "")
        except (ValueError, IndexError):  # in an f-string, an older Python has other columns
            pass
        return repr(size)

    def _literal(self, node: ast.AST) -> str | None:
        """The text of a real literal, of a quotient of whole ones, or of two parts with a comma."""
        if not isinstance(node, ast.BinOp):
            imaginary = self._decimal(node, complex)
            return f"0,{imaginary}" if imaginary else self._decimal(node, float)
        if isinstance(node.op, ast.Div):
            top, bottom = self._decimal(node.left, int), self._decimal(node.right, int)
            return f"{top}/{bottom}" if top and bottom and int(bottom) else None
        real, imaginary = self._decimal(node.left, (int, float)), self._decimal(node.right, complex)
        if real and imaginary and isinstance(node.op, (ast.Add, ast.Sub)) and "-" != imaginary[0]:
            return f"{real},{'-' * isinstance(node.op, ast.Sub)}{imaginary}"
        return None

    def _operand(self, node: ast.expr) -> ast.expr:
        """What a hook or an operator has made is no plain float."""
        is_seen = isinstance(node, ast.Call) and isinstance(node.func, ast.IfExp)
        return node if is_seen or isinstance(node, ast.Constant) else _hook("operand", node)

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.expr:
        node.operand = self._operand(self._inside(node).operand)
        return _hook("invert", node.operand) if isinstance(node.op, ast.Invert) else node

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        name = OPERATORS.get(type(self._inside(node).op))
        return _hook(name, node.left, node.right) if name else node

    def visit_Compare(self, node: ast.Compare) -> ast.expr:
        if not isinstance(self._inside(node).ops[0], (ast.Is, ast.IsNot)):
            node.left, *node.comparators = map(self._operand, [node.left, *node.comparators])
        return node

    def visit_Return(self, node: ast.Return) -> ast.stmt:
        node.value = self._inside(node).value and self._operand(node.value or ast.Constant(None))
        return node

    def visit_Name(self, node: ast.Name) -> ast.expr:
        is_variable = isinstance(node.ctx, ast.Load) and not self._locals.get(node.id)
        return _hook("variable", node, node.id) if is_variable else node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.stmt:
        name, target = OPERATORS.get(type(node.op)), node.target
        if not name:
            return self._inside(node)
        if isinstance(target, ast.Name):
            old = self.visit_Name(ast.Name(target.id, ast.Load()))
            return ast.Assign([target], _hook("i" + name, old, self._inside(node).value))
        node.target = ast.Name("_", ast.Store())
        key: ast.expr | str
        if isinstance(target, ast.Subscript):
            kind, key = "item", self._inside(target).slice
        else:
            kind, key = "attribute", self._mangled(self._inside(target).attr)
        fetched = _hook("fetch_" + kind, target.value, key)
        return ast.Expr(_hook("store_" + kind, fetched, _named_hook("i" + name),
                              self._inside(node).value))

    def _mangled(self, name: str) -> str:
        private = self._class and name.startswith("__") and not name.endswith("__")
        return f"_{self._class.lstrip('_')}{name}" if private else name

    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        name = self._mangled(self._inside(node).attr)
        if isinstance(node.ctx, ast.Load):
            return _hook("kind" if name in KIND_ATTRIBUTES else "attribute", node.value, name)
        node.value = _hook("assigning", node.value, name)
        return node

    def visit_Call(self, node: ast.Call) -> ast.expr:
        """The call itself stays in the user's frame, as super() and locals() need."""
        node.func = _hook("callee", self._inside(node).func)
        return node

    def visit_Import(self, node: ast.Import | ast.ImportFrom) -> list[ast.stmt]:
        """A module's own statements run as plain code, and what is taken from it is then read."""
        if isinstance(node, ast.ImportFrom) and node.module == "__future__":
            return [node]
        steps: list[ast.stmt] = [ast.With([ast.withitem(_hook("paused"))], [node])]
        if isinstance(node, ast.ImportFrom) and node.names[0].name != "*":
            module = "." * node.level + (node.module or "")
            steps += [ast.Assign([ast.Name(x.asname or x.name, ast.Store())],
                                 _hook("imported", ast.Name(x.asname or x.name, ast.Load()), module,
                                       x.name)) for x in node.names]
        return steps

    visit_ImportFrom = visit_Import

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.stmt:
        self._inside(node).decorator_list.insert(0, _named_hook("defined"))
        return node

    def visit_ExceptHandler(self, node: ast.ExceptHandler) -> ast.AST:
        """The hook raises a refusal again, before the handler can catch it."""
        caught = self._inside(node).type
        node.type = _hook("catchable", *([caught] if caught else []))
        return node

    def visit_Try(self, node: ast.Try) -> ast.stmt:
        """A `return` under `finally` would drop a refusal, so that is noted first."""
        if self._inside(node).finalbody and not node.handlers:
            node.handlers = [_noting_refusals()]
        return node

    def visit_With(self, node: ast.With | ast.AsyncWith) -> list[ast.stmt]:
        """So may a context manager."""
        node.body = [ast.Try(self._inside(node).body, [_noting_refusals()], [], [])]
        return [node, ast.Expr(_hook("need_no_refusal"))]

    visit_AsyncWith = visit_With

    def visit_MatchValue(self, node: ast.MatchValue) -> ast.AST:
        """A pattern's value must be a literal or an attribute."""
        if not isinstance(node.value, ast.Constant) or self._literal(node.value):
            box = _hook("boxed", self._inside(node).value)
            node.value = ast.Attribute(box, "value", ast.Load())
        return node
