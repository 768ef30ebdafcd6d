import ast
import graphlib
from pathlib import Path

import spcrossfit


def test_the_modules_import_one_another_in_one_direction():
    """Imports inside functions, and those for type checking, count too."""
    graph = {}
    for path in Path(spcrossfit.__file__).parent.glob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        relative = [node for node in nodes if isinstance(node, ast.ImportFrom) and node.level]
        graph[path.stem] = {node.module or alias.name for node in relative for alias in node.names}
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert order.index("_bridge") < order.index("_fit") < order.index("_api")
