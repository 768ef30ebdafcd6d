"""Builds the manual as a static site in build/site, and fails if a link in it is broken.

The pages are written to be read in the repository. For the site they are copied to build/manual,
where examples in two languages become tabs, and each linked source file becomes a page.
"""

import re
import shutil
import subprocess
import sys
import textwrap
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

from pages import ROOT, examples, pages

import spcrossfit

SOURCE = ROOT / "build" / "manual"
SITE = ROOT / "build" / "site"
LINK = re.compile(r"(?<!!)\[(?P<text>[^\]]+)\]\((?P<path>[^):#]+)\)")
PICTURE = re.compile(r'^(!\[[^\]]+\]\((\S+)) "[^"]+"\)', re.MULTILINE)
TAB_NAMES = {"r": "R", "python": "Python"}


def write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def with_tabs(text: str) -> str:
    for example in reversed(examples(text)):
        if len(example.code) > 1:
            tabs = "\n".join(
                f'=== "{TAB_NAMES[name]}"\n\n' + textwrap.indent(f"```{name}\n{code}```\n", "    ")
                for name, code in example.code.items()
            )
            end = example.match.end("second") + len("```\n")
            text = text[: example.match.start()] + tabs + text[end:]
    return text


def linked_source(page: Path, link: re.Match[str]) -> str:
    """Makes a page of a linked file. Link text in backticks must occur in that file."""
    target = (page.parent / link["path"]).resolve()
    if target.suffix == ".md":
        return link[0]
    content = target.read_text(encoding="utf-8")
    if (named := re.fullmatch(r"`(.+)`", link["text"])) and named[1] not in content:
        sys.exit(f"{page.name} names {named[1]}, which {target.name} does not hold.")
    front = "---\nsearch:\n  exclude: true\n---"
    listing = f"````{target.suffix[1:].lower() or 'text'}\n{content}````"
    place = target.relative_to(ROOT)
    write(SOURCE / f"{place}.md", f"{front}\n# {target.name}\n\n`{place}`\n\n{listing}\n")
    return f"[{link['text']}]({link['path']}.md)"


def copy_page(page: Path) -> None:
    text = with_tabs(page.read_text(encoding="utf-8"))
    text = LINK.sub(lambda link: linked_source(page, link), text)
    # On a phone a picture is small, so it links to itself at full size.
    write(SOURCE / page.relative_to(ROOT), PICTURE.sub(r"[\1)](\2)", text))


def write_references() -> None:
    folder = SOURCE / "reference"
    objects = "\n".join(map(python_entry, sorted(spcrossfit.__all__, key=order)))
    write(folder / "python.md", f"# Python reference\n\n{objects}")
    subprocess.run(["Rscript", "scripts/manual/r-reference.R", folder / "r.md"], check=True)
    javadoc = ["mvn", "-B", "-q", "-Pspark", "-pl", "java/spark", "-am", "compile"]
    subprocess.run([*javadoc, "javadoc:aggregate-no-fork"], check=True)
    shutil.copytree(ROOT / "target" / "reports" / "apidocs", folder / "java")


def python_entry(name: str) -> str:
    """Only `fit` makes its results, so their constructors are left out."""
    options = "    options: {merge_init_into_class: false}\n" * (name in ("Fit", "GroupFits"))
    return f"::: spcrossfit.{name}\n{options}"


def order(name: str) -> tuple[bool, bool, str]:
    """What a user needs first, then the other functions, then the other classes."""
    return name.lower() != "fit", name[0].isupper(), name


class Links(HTMLParser):
    def __init__(self, page: Path) -> None:
        super().__init__()
        self.anchors = {""}
        self.targets: set[str] = set()
        self.feed(page.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.anchors |= {value for name, value in attrs if value and name == "id"}
        self.targets |= {value for name, value in attrs if value and name in ("href", "src")}


def broken_links() -> Iterator[str]:
    """Links to other sites are not followed, since that needs the network."""
    parsed = {page: Links(page) for page in SITE.rglob("*.html") if page.name != "404.html"}
    for page, links in parsed.items():
        for url in map(urlsplit, links.targets):
            target = (page.parent / unquote(url.path)).resolve() if url.path else page
            lost = target in parsed and unquote(url.fragment) not in parsed[target].anchors
            if not url.scheme and (lost or not target.is_file()):
                yield f"{page.relative_to(SITE)}: {url.geturl()}"


def main() -> None:
    shutil.rmtree(SOURCE, ignore_errors=True)
    for page in pages():
        if page.parent.name != "python-package":
            copy_page(page)
    shutil.copytree(ROOT / "docs" / "images", SOURCE / "docs" / "images")
    shutil.copy(Path(__file__).with_name("site.css"), SOURCE)
    write_references()
    subprocess.run([sys.executable, "-m", "mkdocs", "build", "--strict"], check=True)
    if broken := sorted(broken_links()):
        sys.exit("\n".join(["Broken links:", *broken]))
    print(f"Open {SITE / 'index.html'}")


if __name__ == "__main__":
    main()
