import ast

from support import ROOT

# Each layer imports only from those before it.
LAYERS = [
    {"_extras", "_kernels"},
    {"_input"},
    {"_files"},
    {"_process", "metrics"},
    {"_evidence"},
    {"_model", "datasets"},
    {"_rules", "_whole"},
    {"_tables", "_estimator"},
    {"_transformer", "_selector", "_differencer"},
    {"_bulk"},
    {"_plots"},
    {"_report", "_sarima_selector"},
    {"_cli"},
]


TRAINING = {"train.py", "simulation.py"}


def imports():
    for path in (ROOT / "skgacf").rglob("*.py"):
        part = path.relative_to(ROOT / "skgacf").parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom | ast.Import):
                for name in [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]:
                    yield path.name, part, name.split(".")


def test_imports_run_one_way():
    rank = {part: level for level, layer in enumerate(LAYERS) for part in layer}
    upward = [
        (file, name)
        for file, part, name in imports()
        # The training script is a user of the package that lies beside its weights.
        if part in rank and file not in TRAINING and name[0] == "skgacf" and name[1:] and name[1] != part
        if rank[name[1]] >= rank[part] and name[1] != "_extras"
    ]
    assert upward == []


def test_kernels_know_arrays_only():
    assert {name[0] for _, part, name in imports() if part == "_kernels"}.isdisjoint({"pandas", "sklearn"})
