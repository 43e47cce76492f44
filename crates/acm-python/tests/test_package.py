"""The package as it is installed."""

import importlib.metadata
import importlib.resources
import re
import subprocess
import sys

import pytest

import acmine


def run(code, folder):
    return subprocess.run(
        [sys.executable, "-c", code], cwd=folder, check=True, capture_output=True, text=True
    ).stdout


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def test_the_readme_example_runs_anywhere_with_numpy_alone(root, tmp_path):
    blocks = examples(root / "README.md")
    absent = [
        "pandas",
        "polars",
        "pyarrow",
        "networkx",
        "igraph",
        "matplotlib",
        "scipy",
        "dask",
        "distributed",
        "typing_extensions",
    ]
    hide = f"import sys; sys.modules.update(dict.fromkeys({absent}))\n"
    assert blocks and "nodes" in run(hide + "\n".join(blocks), tmp_path)


def test_the_manual_s_examples_run(root, company_files, tmp_path):
    for path in company_files:
        (tmp_path / path.name).write_bytes(path.read_bytes())
    blocks = examples(root / "docs/python.md")
    run("\n".join(block for block in blocks if "Client(" not in block), tmp_path)
    assert (tmp_path / "teams.html").exists()


def test_only_numpy_is_required():
    required = [each for each in importlib.metadata.requires("acmine") if "extra" not in each]
    assert [re.match(r"\w+", each)[0] for each in required] == ["numpy"]
    assert acmine.__version__ == importlib.metadata.version("acmine")


def test_types_are_shipped_and_match_the_native_module(tmp_path):
    assert importlib.resources.files("acmine").joinpath("py.typed").is_file()
    pytest.importorskip("mypy")
    check = subprocess.run(
        [sys.executable, "-m", "mypy.stubtest", "acmine._native"],
        cwd=tmp_path,
        check=False,
        capture_output=True,
        text=True,
    )
    assert check.returncode == 0, check.stdout
