import ast
from graphlib import TopologicalSorter

from support import ROOT

# Each layer imports only from those before it.
LAYERS = [
    {"_extras"},
    {"_kernels"},
    {"_data"},
    {"_labels"},
    {"_process", "_run", "_estimator"},
    {"_arma"},
    {"metrics"},
    {"_sarima", "datasets"},
    {"_plots", "_training"},
    {"_report"},
    {"_cli", "_stored", "sktime"},
    {"__init__", "__main__"},
]
SARIMA_STAGES = ["terms", "policy", "options", "search", "network", "model", "forecast", "fitted", "api"]


def imports():
    for path in (ROOT / "skgacf").rglob("*.py"):
        part = path.relative_to(ROOT / "skgacf").parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom | ast.Import):
                for name in [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]:
                    yield path, part, name.split(".")


def test_imports_run_one_way():
    rank = {part: level for level, layer in enumerate(LAYERS) for part in layer}
    upward = [
        (file, name)
        for file, part, name in imports()
        if name[0] == "skgacf" and name[1:] and name[1] != part
        if rank[name[1]] >= rank[part]
    ]
    assert upward == []


def test_the_sarima_stages_import_one_way():
    upward = []
    for path, part, name in imports():
        if part == "_sarima" and name[:2] == ["skgacf", "_sarima"]:
            stage = path.relative_to(ROOT / "skgacf" / "_sarima").parts[0].removesuffix(".py")
            if SARIMA_STAGES.index(name[2]) > SARIMA_STAGES.index(stage):
                upward.append((path, name))
    assert upward == []


def test_kernels_know_arrays_only():
    assert {name[0] for _, part, name in imports() if part == "_kernels"}.isdisjoint({"pandas", "sklearn"})


def test_only_the_compiler_folder_reaches_into_numba():
    inside = {
        path.parent.name for path, _, name in imports() if name[0] == "numba" and name[1:] not in ([], ["extending"])
    }
    assert inside == {"compiler"}


def test_no_modules_import_each_other():
    graph = {}
    for path, _, name in imports():
        graph.setdefault(path.relative_to(ROOT).with_suffix("").parts, set()).add(tuple(name))
    assert len(list(TopologicalSorter(graph).static_order())) >= len(graph)  # a circle raises CycleError
