"""JavaScript and TypeScript, parsed by tree-sitter and translated into Python's syntax tree.

Only what bears on constants, scopes and calls is translated. Any other construct becomes an `Other`.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Callable, Generator, Iterable
from functools import cache
from typing import Any

import tree_sitter_javascript
import tree_sitter_typescript
from tree_sitter import Language, Node, Parser

from ecmare.audit.code.nodes import Block, Other, at, constant, end_of, start_of
from ecmare.audit.code.values import External
from ecmare.audit.sites import Source, Unreadable
from ecmare.support import trampoline
from ecmare.support.walks import preorder
from ecmare.unicode import utf16

_Task = Generator[Any, Any, Any]
_GRAMMARS: dict[str, Callable[[], object]] = {
    "javascript": tree_sitter_javascript.language,
    "typescript": tree_sitter_typescript.language_typescript,
    "tsx": tree_sitter_typescript.language_tsx,
}
_ESCAPE = re.compile(
    r"\\(?:u\{([\da-fA-F]+)\}|u([\da-fA-F]{4})|x([\da-fA-F]{2})|([0-3][0-7]{0,2}|[4-7][0-7]?)|(.))",
    re.S,
)
_ESCAPED = dict(zip("bfnrtv", "\b\f\n\r\t\v", strict=True)) | dict.fromkeys("\n\u2028\u2029", "")
_NAMES = {
    "identifier",
    "this",
    "shorthand_property_identifier",
    "shorthand_property_identifier_pattern",
}
_FUNCTIONS = {"arrow_function", "function_expression", "generator_function", "method_definition"}
_DECLARED_FUNCTIONS = {"function_declaration", "generator_function_declaration"}
_WRAPPERS = {"parenthesized_expression", "as_expression", "satisfies_expression", "else_clause"}
_WRAPPERS |= {"non_null_expression", "await_expression", "expression_statement"}
_WRAPPERS |= {"computed_property_name"}
#: The functions that stand for a literal, an import, and the attribute `pattern` in JSX.
REGEXP, REQUIRE, ATTRIBUTE = map(External, ("RegExp", "require", "the attribute pattern"))


@cache
def parser_for(grammar: Callable[[], object]) -> Parser:
    return Parser(Language(grammar()))


def first_error(root: Node) -> int:
    """Return the line of the first syntax error in a tree that has one."""
    faulty = preorder(root, lambda node: [each for each in node.children if each.has_error][:1])
    return [*faulty][-1].start_point[0] + 1


def translated(source: Source, language: str) -> tuple[list[Any], Unreadable | None]:
    """Return a file's statements, and its first syntax error. The parser goes on after one."""
    data = source.text.encode(errors="replace")
    root = parser_for(_GRAMMARS[language]).parse(data).root_node
    if root.has_error and language == "javascript":  # Flow's types are mostly TypeScript's too.
        typed = parser_for(_GRAMMARS["tsx"]).parse(data).root_node
        root = root if typed.has_error else typed
    error = Unreadable("it has a syntax error", first_error(root)) if root.has_error else None
    return trampoline.run(_all(root.named_children)), error


def _text(node: Node | None) -> str:
    return (node.text or b"").decode(errors="replace") if node else ""


def _cooked(raw: str) -> str:
    def character(escape: re.Match[str]) -> str:
        if escape[5]:
            return _ESCAPED.get(escape[5], escape[5])
        point = int(escape[4], 8) if escape[4] else int(escape[1] or escape[2] or escape[3], 16)
        return chr(min(point, 0x10FFFF))

    return utf16.joined(_ESCAPE.sub(character, raw))


def _all(nodes: Iterable[Node | None]) -> _Task:
    return trampoline.each(_translated, [node for node in nodes if node and node.type != "comment"])


def _translated(node: Any) -> _Task:
    made = yield from _construct(node)
    (row, column), (last_row, last_column) = node.start_point, node.end_point
    return (
        made
        if hasattr(made, "lineno")
        else at(made, (row + 1, column), (last_row + 1, last_column))
    )


def _construct(node: Any) -> _Task:
    kind, field = node.type, node.child_by_field_name

    def fields(*names: str) -> _Task:
        return _all(map(field, names))

    if kind in _NAMES:
        return ast.Name(_text(node))
    if kind in _FUNCTIONS or kind in _DECLARED_FUNCTIONS:
        return (yield from _function(node, _text(field("name")) * (kind in _DECLARED_FUNCTIONS)))
    match kind:
        case "regex":
            texts = [constant(_text(field(name))) for name in ("pattern", "flags")]
            return ast.Call(constant(REGEXP), texts, [])
        case "string":
            return constant(_cooked(_text(node)[1:-1]))
        case "property_identifier" | "private_property_identifier":
            return constant(_text(node))
        case "number" if _text(node).isdecimal() and len(_text(node)) < 20:
            return constant(int(_text(node)))
        case "null" | "undefined":
            return constant(None)
        case "template_string":
            return (yield from _template(node, _cooked))
        case "member_expression":
            return ast.Attribute((yield _translated(field("object"))), _text(field("property")))
        case "subscript_expression":
            return ast.Subscript(*(yield from fields("object", "index")))
        case "call_expression" | "new_expression":
            return (yield from _call(field("function") or field("constructor"), field("arguments")))
        case "binary_expression" if (operator := _text(field("operator"))) in (
            "+",
            "||",
            "??",
            "&&",
        ):
            left, right = yield from fields("left", "right")
            return (
                ast.BinOp(left, ast.Add(), right)
                if operator == "+"
                else ast.BoolOp(ast.Or(), [left, right])
            )
        case "ternary_expression":
            return ast.IfExp(*(yield from fields("condition", "consequence", "alternative")))
        case "assignment_expression":
            target, value = yield from fields("left", "right")
            return ast.Assign([target], value)
        case "augmented_assignment_expression":
            target, value = yield from fields("left", "right")
            is_sum = _text(field("operator")) == "+="
            return (
                ast.AugAssign(target, ast.Add(), value)
                if is_sum
                else ast.Assign([target], ast.BoolOp(ast.Or(), [Other([]), value]))
            )
        case "variable_declarator":
            target, *value = yield from fields("name", "value")
            return _declaration(target, value, node.parent.type == "lexical_declaration")
        case "assignment_pattern" | "object_assignment_pattern":
            return ast.NamedExpr(*(yield from fields("left", "right")))
        case "while_statement" | "do_statement" | "for_statement":
            before, test = (yield from fields("initializer")), (yield from fields("condition"))
            body = yield from fields("increment", "body")
            loop = ast.While(Other(test), body, [])
            return Block([*before, _like(loop, sorted(test + body, key=start_of))])
        case "array" | "array_pattern":
            return (yield from _array(node))
        case "spread_element" | "rest_pattern":
            return ast.Starred(*(yield from _all(node.named_children))[:1])
        case "object" | "object_pattern" | "enum_body":
            return (yield from _object(node))
        case "enum_declaration":
            target, *value = yield from fields("name", "body")
            return _declaration(target, value, True)
        case "class" | "class_declaration" | "abstract_class_declaration":
            return (yield from _class(node))
        case "if_statement":
            test, body, *rest = yield from fields("condition", "consequence", "alternative")
            return ast.If(test, [body], rest)
        case "for_in_statement":
            return (yield from _for_each(node))
        case "import_statement" | "export_statement":
            return Other((yield from _module_statement(node)))
        case "jsx_attribute" if _is_pattern_of_an_input(node):
            value = node.named_children[-1]
            given = (
                [constant(_text(value)[1:-1])]
                if value.type == "string"
                else (yield from _all(value.named_children))
            )
            return ast.Call(constant(ATTRIBUTE), given, [])
    parts = yield from _all(node.named_children)
    match kind:
        case _ if kind in _WRAPPERS and parts:
            return parts[0]
        case "type_assertion":
            return parts[-1]
        case "statement_block":
            return Block(parts)
        case "return_statement" if parts:
            return ast.Return(parts[0])
        case "switch_case" | "switch_default" | "try_statement" | "catch_clause":
            return ast.If(Other([]), parts, [])
    return Other(parts)


def _like(made: Any, parts: list[Any]) -> Any:
    return at(made, start_of(parts[0]), end_of(parts[-1]))


def _declaration(target: Any, value: list[Any], is_lexical: bool) -> Any:
    made = ast.AnnAssign(target, Other([]), value[0] if value else None, int(is_lexical))
    return _like(made, [target, *filter(lambda each: hasattr(each, "lineno"), value)])


def _template(node: Node, cook: Callable[[str], str]) -> _Task:
    pieces, text, pos = [], node.text or b"", 1
    for part in (each for each in node.named_children if each.type == "template_substitution"):
        value = (yield from _all(part.named_children)) or [Other([])]
        before = text[pos : part.start_byte - node.start_byte].decode(errors="replace")
        pieces += [constant(cook(before)), ast.FormattedValue(value[0], -1, None)]
        pos = part.end_byte - node.start_byte
    return ast.JoinedStr([*pieces, constant(cook(text[pos:-1].decode(errors="replace")))])


def _call(called: Node, arguments: Node | None) -> _Task:
    if arguments and arguments.type == "template_string":
        is_raw = called.end_byte - called.start_byte == 10 and _text(called) == "String.raw"
        template = yield from _template(arguments, str)
        return template if is_raw else Other([template, (yield _translated(called))])
    given = yield from _all(arguments.named_children if arguments else [])
    return ast.Call((yield _translated(called)), given, [])


def _array(node: Node) -> _Task:
    items: list[ast.expr] = []
    is_empty = True
    for child in node.children[1:-1]:
        if child.type == ",":
            items += [Other([])] * is_empty
            is_empty = True
        elif child.type != "comment":
            items.append((yield _translated(child)))
            is_empty = False
    return ast.List(items)


def _object(node: Node) -> _Task:
    keys: list[Any] = []
    values = []
    for child in (each for each in node.named_children if each.type != "comment"):
        field = child.child_by_field_name
        made = yield _translated(field("value") or child)
        if isinstance(made, ast.Starred):
            keys, made = [*keys, None], made.value
        elif key := field("key") or field("name"):
            keys.append((yield _translated(key)))
        else:
            keys.append(constant(_text(field("left") or child)))
        values.append(made)
    return ast.Dict(keys, values)


def _function(node: Node, name: str, *, is_method: bool = False) -> _Task:
    """A parameter with a default or a pattern is given a plain name, and unpacked in the body."""
    field = node.child_by_field_name
    listed = field("parameters")
    signature = ast.arguments([], [ast.arg("this")] * is_method, None, [], [], None, [])
    body = []
    written = listed.named_children if listed else [field("parameter")]
    for index, parameter in enumerate(each for each in written if each and each.type != "comment"):
        part = parameter.child_by_field_name
        target, *default = yield from _all(
            [part("pattern") or part("left") or parameter, part("value") or part("right")]
        )
        body += yield from _beside(parameter)
        if any(each.type in ("accessibility_modifier", "readonly") for each in parameter.children):
            kept = ast.Attribute(ast.Name("this"), getattr(target, "id", ""))
            body.append(_like(ast.Assign([kept], target), [target]))
        if isinstance(target, ast.Starred):
            signature.vararg = ast.arg(getattr(target.value, "id", ""))
            continue
        signature.args.append(ast.arg(target.id if isinstance(target, ast.Name) else str(index)))
        signature.defaults += default or [Other([])] * bool(signature.defaults)
        if not isinstance(target, ast.Name):
            body.append(_declaration(target, [_like(ast.Name(str(index)), [target])], True))
    for made in (yield from _all([field("body")])):
        body += made.body if isinstance(made, Block) else [_like(ast.Return(made), [made])]
    getter: list[Any] = [ast.Name("property")] * any(each.type == "get" for each in node.children)
    return ast.FunctionDef(name, signature, body, getter) if name else ast.Lambda(signature, body)  # type: ignore[arg-type]


def _class(node: Any) -> _Task:
    heritage = [each for each in node.named_children if each.type == "class_heritage"]
    clauses = [each for clause in heritage for each in clause.named_children[:1]]
    bases = yield from _all(each.child_by_field_name("value") or each for each in clauses)
    body = []
    for member in node.child_by_field_name("body").named_children:
        field = member.child_by_field_name
        name = _text(field("name") or field("property"))
        body += yield from _beside(member)
        if member.type == "method_definition":
            name = "__init__" if name == "constructor" else name
            body.append((yield from _function(member, name, is_method=True)))
        elif value := field("value"):
            made = yield _translated(value)
            body.append(_like(ast.Assign([ast.Name(name)], made), [made]))
        elif not field("name"):
            body += yield from _all([member])
    name = _text(node.child_by_field_name("name"))
    return ast.ClassDef(name, bases, [], body, (yield from _beside(node)))


def _beside(node: Node) -> _Task:
    """Translate the decorators of a declaration, and its name if that is computed."""
    return _all(n for n in node.named_children if n.type in ("decorator", "computed_property_name"))


def _for_each(node: Node) -> _Task:
    field = node.child_by_field_name
    target, items, body = yield from _all(map(field, ("left", "right", "body")))
    if _text(field("operator")) == "in":
        items = _like(ast.Call(constant(External("Object.keys")), [items], []), [items])
    declared = [_declaration(target, [], _text(field("kind")) != "var")] if field("kind") else []
    return Block([*declared, _like(ast.For(target, items, [body], []), [target, body])])


def _module_statement(node: Node) -> _Task:
    """An import declares its names from `require`, and an export binds names in the module."""
    field = node.child_by_field_name
    module = ast.Call(constant(REQUIRE), (yield from _all([field("source")])), [])
    made = (yield from _beside(node)) + (yield from _all([field("declaration")]))
    if field("source") and any(each.type == "*" for each in node.children):
        made.append(ast.ImportFrom(_text(field("source"))[1:-1], [ast.alias("*")], 0))
    for value in (yield from _all([field("value")])):
        made.append(_declaration(_like(ast.Name("default"), [value]), [value], True))
    clauses = [each for each in node.named_children if each.type.endswith("_clause")]
    for part in (part for clause in clauses for part in preorder(clause, _specifiers)):
        name, alias = part.child_by_field_name("name"), part.child_by_field_name("alias")
        if name and (field("source") or alias):
            value = (
                ast.Attribute(module, _text(name)) if field("source") else (yield _translated(name))
            )
            target = yield _translated(alias or name)
        elif part.type == "identifier" and part.parent:
            value = (
                module
                if part.parent.type == "namespace_import"
                else ast.Attribute(module, "default")
            )
            target = yield _translated(part)
        else:
            continue
        made.append(_like(_declaration(target, [value], True), [target]))
    return made


def _specifiers(node: Node) -> list[Node]:
    return [] if node.type.endswith("_specifier") else node.named_children


def _is_pattern_of_an_input(node: Any) -> bool:
    names = _text(node.parent.child_by_field_name("name")), _text(node.named_children[0])
    return names == ("input", "pattern") and node.named_child_count == 2
