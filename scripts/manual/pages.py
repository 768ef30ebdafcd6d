"""Finds the manual's pages, and the examples in them.

An *example* is a fenced block of R, Python or Java, or of shell after the line `<!-- run -->`. An R
block and a Python block that follow each other are one example in two languages. A `text` block
straight after it is its output, and a picture after that is its drawing. The first language makes
the output, and R the picture. A picture's title gives its size in inches, as in "9 x 4".
"""

import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]

_FENCE = r"```(?P<{0}_language>{1})\n(?P<{0}>(?s:.*?))^```\n"
_EXAMPLE = re.compile(
    rf"^(?P<run><!-- run -->\n)?{_FENCE.format('first', 'r|python|java|sh')}"
    rf"(?:\n{_FENCE.format('second', 'python')})?"
    r"(?:\n```text\n(?P<output>(?s:.*?))^```\n)?"
    r'(?:\n!\[[^\]]+\]\((?P<picture>\S+) "(?P<width>[\d.]+) x (?P<height>[\d.]+)"\))?',
    re.MULTILINE,
)


@dataclass(frozen=True)
class Example:
    match: re.Match[str]
    code: dict[str, str]

    @property
    def line(self) -> int:
        return self.match.string.count("\n", 0, self.match.start()) + 1

    @property
    def output(self) -> str | None:
        return self.match["output"]

    @property
    def picture(self) -> str | None:
        return self.match["picture"]


def pages() -> list[Path]:
    others = [ROOT / "python-package" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    return [*sorted(ROOT.glob("*.md")), *others]


def examples(text: str) -> list[Example]:
    found = []
    for match in _EXAMPLE.finditer(text):
        code = {match[f"{part}_language"]: match[part] for part in ("first", "second")}
        code.pop(None, None)
        if match["run"] or "sh" not in code:
            found.append(Example(match, code))
    return found
