"""Reads a formula into target terms, smooths and offsets.

Every covariate's name is first replaced by a placeholder, so that a name of any text is safe to
hand to a parser and is never evaluated.
"""

import ast
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

from ._bridge import call as call_core
from ._bridge import explain
from ._errors import InputError
from ._saving import record

PLACEHOLDER = re.compile(r"_spx(\d+)_")

_STRING = r"""(?P<string>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')"""
_TOKEN = re.compile(
    _STRING
    + r"""| `(?P<quoted>(?:[^`]|``)+)`
          | (?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)
          | (?P<name>[^\W\d]\w*(?:\.\w+)*)
          | (?P<other>.)""",
    re.VERBOSE | re.DOTALL,
)
_LABEL_PART = re.compile(f"{_STRING}|{PLACEHOLDER.pattern}")
_CALLED_OR_KEYWORD = re.compile(r"\s*(\(|=(?!=))")
_CONSTANTS = frozenset(
    {"np", "contr", "pi", "True", "False", "None", "Treatment", "Sum", "Poly", "Helmert", "Diff"}
)
_SPECIAL = re.compile(r"(?<![\w.])(s|offset|te|ti|t2)\s*\(")


@record
@dataclass(frozen=True)
class Smooth:
    """``settings`` are its named arguments, which the core checks."""

    variables: list[str]
    settings: dict[str, float | str]


@record
@dataclass(frozen=True)
class Formula:
    """Terms as lists of expressions, in which the placeholder with number i stands for names[i]."""

    text: str
    names: list[str]
    intercept: bool
    terms: list[list[str]]
    smooths: list[Smooth]
    offsets: list[str]

    def label(self, expression: str) -> str:
        """The expression with the user's names."""
        return _LABEL_PART.sub(lambda m: m[1] or self.names[int(m[2])], expression)

    def variables(self, expressions: Collection[str]) -> list[str]:
        matches = (m for expression in expressions for m in _LABEL_PART.finditer(expression))
        return [self.names[int(match[2])] for match in matches if match[2]]

    def variables_by_term(self) -> list[list[str]]:
        parts = [*self.terms, *(s.variables for s in self.smooths), *([o] for o in self.offsets)]
        return [self.variables(part) for part in parts]


def parse(text: Any, known: Collection[str], marks: Collection[str] = ()) -> Formula:
    """``known`` are the names that may be used; ``marks`` only improve the error for others."""
    try:
        return _parse(text, known, marks)
    except (RecursionError, MemoryError):  # Python's parser gives either when nesting is too deep
        raise InputError(explain("formula_too_large")) from None


def _parse(text: Any, known: Collection[str], marks: Collection[str]) -> Formula:
    if not isinstance(text, str):
        raise InputError(f'A formula must be text such as "elev + s(grad)", but is {text!r}.')
    pieces = _split(_right_side(text))
    names: list[str] = []
    ordinary: list[tuple[str, str]] = []
    smooths, offsets = [], []
    for sign, piece in pieces:
        masked = _mask(piece, known, marks, names)
        if not _SPECIAL.search(re.sub(_STRING, "", masked)):
            ordinary.append((sign, masked))
            continue
        call = _special_call(masked, piece, sign)
        if masked.startswith("s"):
            smooths.append(_smooth(call, piece))
        elif len(call.args) == 1 and not call.keywords:
            offsets.append(ast.unparse(call.args[0]))
        else:
            raise InputError(f"{piece} must have one argument, as in offset(log(population)).")
    intercept, terms = _expand(ordinary, text)
    return Formula(text.strip(), names, intercept, terms, smooths, offsets)


def updated(old: str, change: str) -> str:
    """The formula ``change``, in which a dot stands for the terms of ``old``."""
    pieces: list[tuple[str, str]] = []
    for sign, piece in _split(_right_side(change)):
        if (sign, piece) == ("+", "."):
            pieces += _split(_right_side(old))
            continue
        if sign == "+":
            pieces.append((sign, piece))
            continue
        rest = [(s, p) for s, p in pieces if s == "-" or _identity(p) != _identity(piece)]
        # A term may also hide in a product, from which only the term algebra can remove it.
        hidden = not _SPECIAL.match(piece) and any(re.search(r"[*/^]|^\(", p) for _, p in rest)
        pieces = [*rest, (sign, piece)] if hidden or rest == pieces else rest
    return " ".join(f"{sign} {piece}" for sign, piece in pieces).removeprefix("+ ") or "1"


def _identity(piece: str) -> str:
    """What tells one term from another: not spaces, quotes or a smooth's settings."""
    bare = re.sub(r"[\s`]", "", piece).replace("^", "**")
    return re.sub(r",(k|period|bs)=[^,)]*", "", bare) if bare.startswith("s(") else bare


def _tokens(text: str) -> Iterator[tuple[re.Match[str], int]]:
    """Each token with its depth in brackets."""
    depth = 0
    for token in _TOKEN.finditer(text):
        depth += (token[0] in "([{") - (token[0] in ")]}")
        if depth < 0 or token["other"] in ("`", '"', "'"):
            raise InputError(f'The formula "{text}" has an unmatched {token[0]}.')
        yield token, depth
    if depth:
        raise InputError(f'The formula "{text}" has a bracket that is not closed.')


def _right_side(text: str) -> str:
    tildes = [token.end() for token, depth in _tokens(text) if token[0] == "~" and depth == 0]
    return text[tildes[0] :] if tildes else text


def _split(text: str) -> list[tuple[str, str]]:
    """The pieces between the outermost plus and minus signs, each with its sign."""
    pieces, sign, start = [], "+", 0
    for token, depth in _tokens(text):
        if depth == 0 and token[0] in ("+", "-"):
            if start or text[: token.start()].strip():
                pieces.append((sign, text[start : token.start()].strip()))
            sign, start = token[0], token.end()
    pieces.append((sign, text[start:].strip()))
    if not all(piece for _, piece in pieces):
        raise InputError(f'A term is missing in the formula "{text}". Write 1 for no terms.')
    return pieces


def _mask(piece: str, known: Collection[str], marks: Collection[str], names: list[str]) -> str:
    def placeholder(name: str) -> str:
        if name not in known:
            raise _unknown(name, known, marks)
        if name not in names:
            names.append(name)
        return f"_spx{names.index(name)}_"

    def replace(token: re.Match[str]) -> str:
        name = token["name"]
        if token["quoted"]:
            return placeholder(token["quoted"].replace("``", "`"))
        if name is None:
            return {"^": "**", "\n": " "}.get(token[0], token[0])
        if piece[: token.start()].endswith("."):
            return name
        head, dot, attribute = name.partition(".")
        if _CALLED_OR_KEYWORD.match(piece, token.end()):
            is_method = dot and head in known and head not in _CONSTANTS
            return placeholder(head) + dot + attribute if is_method else name
        return name if name not in known and head in _CONSTANTS else placeholder(name)

    return _TOKEN.sub(replace, piece)


def _unknown(name: str, known: Collection[str], marks: Collection[str]) -> InputError:
    if name in marks:
        return InputError(explain("mark_as_covariate", name))
    if name in ("t", "hour"):
        return InputError(explain("needs_times", f"the covariate {name}"))
    text = explain("unknown_covariate", name, *known)
    if any(not other.isidentifier() for other in known):
        text += " Put a name with spaces or symbols in `backticks`."
    return InputError(text)


def _special_call(masked: str, piece: str, sign: str) -> ast.Call:
    try:
        call = ast.parse(masked, mode="eval").body
    except SyntaxError:
        call = None
    name = call.func.id if isinstance(call, ast.Call) and isinstance(call.func, ast.Name) else ""
    if name in ("te", "ti", "t2"):
        raise InputError(f"Write the joint smooth {piece} as s(z1, z2).")
    if not isinstance(call, ast.Call) or name not in ("s", "offset"):
        raise InputError(f"Cannot read {piece}: s() and offset() must be terms by themselves.")
    if sign == "-":
        raise InputError(f"Cannot remove {piece}, which is not in the formula.")
    return call


def _smooth(call: ast.Call, piece: str) -> Smooth:
    settings: dict[str, float | str] = {}
    for keyword in call.keywords:
        try:
            code = compile(ast.Expression(keyword.value), "<formula>", "eval")
            value = eval(code, {"__builtins__": {}, "pi": 3.141592653589793})
            settings[str(keyword.arg)] = value if isinstance(value, str) else float(value)
        except (NameError, TypeError, ValueError, ArithmeticError):
            settings[str(keyword.arg)] = ast.unparse(keyword.value)
    if not call.args:
        raise InputError(f"{piece} needs a variable, as in s(z).")
    variables = [ast.unparse(argument) for argument in call.args]
    return Smooth(variables, settings)


def _expand(pieces: list[tuple[str, str]], text: str) -> tuple[bool, list[list[str]]]:
    """Whether there is an intercept, and the terms. Plain sums do not need formulaic."""
    if all(sign == "+" and (p == "1" or PLACEHOLDER.fullmatch(p)) for sign, p in pieces):
        return True, [[p] for p in dict.fromkeys(piece for _, piece in pieces) if p != "1"]
    import formulaic

    joined = " ".join(f"{sign} {piece}" for sign, piece in pieces)
    call_core("limit", {"formula": f"1 {joined}"})
    try:
        parsed = formulaic.Formula(joined)
        terms = [[factor.expr for factor in term.factors] for term in parsed]
    except (formulaic.errors.FormulaicError, SyntaxError, AttributeError) as error:
        reason = PLACEHOLDER.sub("name", str(error).partition("\n")[0])
        raise InputError(f'Cannot read the formula "{text}": {reason}') from None
    return ["1"] in terms, [term for term in terms if term != ["1"]]
