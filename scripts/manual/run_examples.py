"""Runs every example in the manual, and checks that the output on the page is still true.

    run_examples.py [--write] [PAGE.md ...]

With --write it renews the outputs and pictures instead. Each language runs a page from top to
bottom in one process, in a scratch folder that holds spatstat's data sets in `data`.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pyspark
from pages import ROOT, Example, examples, pages

DIVIDER = "\f"
JARS = [
    ROOT / "java/bridge/target/spcrossfit.jar",
    ROOT / "java/spark/target/spcrossfit-spark.jar",
    Path(pyspark.__path__[0]) / "jars" / "*",
]
NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")
# Printing rounds, and the last digits of a fit may differ between processors.
TOLERANCE = 0.01


def run(command: list[str | Path], folder: Path) -> str:
    settings = {
        "MPLBACKEND": "agg",
        "OMP_NUM_THREADS": "1",
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "PYTHONWARNINGS": "ignore::FutureWarning",  # spark-submit prints PySpark's with the output
        "SPARK_LOCAL_IP": "127.0.0.1",
    }
    done = subprocess.run(
        command, cwd=folder, env=os.environ | settings, capture_output=True, text=True, check=False
    )
    if done.returncode != 0:
        raise RuntimeError(f"{done.stdout[-1000:]}\n{done.stderr[-3000:]}")
    return done.stdout


def run_r(chosen: list[Example], folder: Path) -> str:
    calls = ["options(width = 90)"]
    for example in chosen:
        size = f"{example.match['width'] or 9}, {example.match['height'] or 6}"
        calls += [
            f"png('{example.line}.png', {size}, units = 'in', res = 110, type = 'cairo-png')",
            example.code["r"],
            f"invisible(dev.off()); cat('{DIVIDER}')",
        ]
    (folder / "page.R").write_text("\n".join(calls), encoding="utf-8")
    return run(["Rscript", "page.R"], folder)


def run_python(chosen: list[Example], folder: Path) -> str:
    blocks = (f"{example.code['python']}print(end={DIVIDER!r})\n" for example in chosen)
    (folder / "page.py").write_text("".join(blocks), encoding="utf-8")
    return run([sys.executable, "page.py"], folder)


def run_java(chosen: list[Example], folder: Path) -> str:
    blocks = (f'{example.code["java"]}System.out.print("\\f");\n' for example in chosen)
    lines = "".join(blocks).splitlines()
    imports = [line for line in lines if line.startswith("import ")]
    body = [line for line in lines if line not in imports]
    main = "class Page { public static void main(String[] arguments) throws Exception {"
    (folder / "Page.java").write_text("\n".join([*imports, main, *body, "}}"]), encoding="utf-8")
    return run(["java", "-cp", os.pathsep.join(map(str, JARS)), "Page.java"], folder)


def run_shell(chosen: list[Example], _folder: Path) -> str:
    return "".join(run(["bash", "-ec", one.code["sh"]], ROOT) + DIVIDER for one in chosen)


RUNNERS = {"r": run_r, "python": run_python, "java": run_java, "sh": run_shell}


def tidied(output: str) -> str:
    return "".join(f"{line.rstrip()}\n" for line in output.strip("\n").splitlines())


def is_close(a: str, b: str) -> bool:
    return abs(float(a) - float(b)) <= TOLERANCE * abs(float(a))


def is_current(shown: str, printed: str) -> bool:
    words = [NUMBER.sub("0", text).split() for text in (shown, printed)]
    return words[0] == words[1] and all(map(is_close, *map(NUMBER.findall, (shown, printed))))


def not_in(other: str, shown: str) -> list[str]:
    """The numbers of three or more digits that the other language did not print."""
    theirs = NUMBER.findall(other)
    ours = NUMBER.findall(shown.replace("97.5 %", ""))  # R's heading of an upper limit
    precise = (one for one in ours if re.search(r"[1-9]\.?\d\.?\d", one))
    return [one for one in precise if not any(is_close(one, their) for their in theirs)]


def faults(page: Path, data: Path, write: bool) -> Iterator[str]:
    text = page.read_text(encoding="utf-8")
    found = examples(text)
    printed: dict[tuple[int, str], str] = {}
    scratch = Path(tempfile.mkdtemp(dir=data.parent))
    for language, runner in RUNNERS.items():
        if chosen := [example for example in found if language in example.code]:
            (scratch / language).mkdir()
            (scratch / language / "data").symlink_to(data)
            outputs = runner(chosen, scratch / language).split(DIVIDER)[:-1]
            for example, output in zip(chosen, outputs, strict=True):
                printed[example.line, language] = tidied(output)
    # From the end, so that a new output moves none that is still to come.
    for example in reversed(found):
        first, *others = (printed[example.line, language] for language in example.code)
        if example.output is not None:
            start, end = example.match.span("output")
            text = text[:start] + first + text[end:]
            if not write and not is_current(example.output, first):
                yield f"line {example.line}: `make manual-output` renews the output, now:\n{first}"
            for other in others:
                if missing := not_in(other, first):
                    yield f"line {example.line}: Python does not give {missing}, but:\n{other}"
        if example.picture is not None:
            drawn = scratch / "r" / f"{example.line}.png"
            if not drawn.exists():
                yield f"line {example.line}: it draws no picture"
            elif write:
                shutil.copyfile(drawn, page.parent / example.picture)
    if write:
        page.write_text(text, encoding="utf-8")
    print(f"{page.relative_to(ROOT)}: ran {len(printed)} blocks", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true")
    parser.add_argument("pages", nargs="*", type=lambda name: Path(name).resolve())
    arguments = parser.parse_args()
    failed = False
    with tempfile.TemporaryDirectory() as scratch:
        data = Path(scratch) / "data"
        run(["Rscript", "examples/export-data.R", data], ROOT)
        for page in arguments.pages or pages():
            try:
                found = list(faults(page, data, arguments.write))
            except RuntimeError as error:
                found = [str(error)]
            failed = failed or bool(found)
            print(*(f"FAILED: {page.name}, {fault}\n" for fault in found), sep="", end="")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
