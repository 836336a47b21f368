"""`python -m hanan.cluster`, on two worker processes on loopback, beside `oracle` on one machine."""

import logging
import os
import re
import shlex
import signal
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import psutil
import pytest
from distributed import Client, LocalCluster
from support import CORPUS, ROOT, python, wait_for, without_times

# At the case `stall`, its first run writes its process id and hangs.
ROUTER = """
import json, os, pathlib, sys, time
for case in map(json.loads, sys.stdin):
    if case["name"] == "stall" and not os.path.exists("stalled"):
        pathlib.Path("pid").write_text(str(os.getpid()))
        os.rename("pid", "stalled")
        sys.stdin.read()
    print(json.dumps({"edges": [[0, pin] for pin in range(len(case["pins"]))]}), flush=True)
"""


@pytest.fixture(scope="module")
def client() -> Iterator[Any]:
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, silence_logs=logging.CRITICAL, **loopback) as cluster,
        Client(cluster) as client,
    ):
        yield client


def on_cluster(client: Any, folder: Path, *words: object) -> subprocess.CompletedProcess[str]:
    return python("-m", "hanan.cluster", *words, "--scheduler", client.scheduler.address, cwd=folder)


def test_killing_a_worker_loses_no_case_and_repeats_none(client: Any, tmp_path: Path) -> None:
    names = [*map(str, range(25)), "stall", *map(str, range(25, 40))]
    cases = (f'{{"name": "{name}", "pins": [[0, 0], [{at}, 3], [2, 7]]}}\n' for at, name in enumerate(names))
    (tmp_path / "nets.jsonl").write_text("".join(cases))
    (tmp_path / "router.py").write_text(ROUTER)
    words = ["verify", "nets.jsonl", "--max-gap", "30", "--router", shlex.join([sys.executable, "router.py"])]
    command = [sys.executable, "-m", "hanan.cluster", *words, "--shards=4", "--out=merged.jsonl"]

    with subprocess.Popen([*command, "--scheduler", client.scheduler.address], cwd=tmp_path) as run:
        wait_for((tmp_path / "stalled").exists)
        shard = psutil.Process(int((tmp_path / "stalled").read_text())).parent()
        assert shard.ppid() in client.run(os.getpid).values()
        assert not (tmp_path / "merged.jsonl").exists()
        os.kill(shard.ppid(), signal.SIGKILL)
        wait_for(lambda: is_over(shard))
        status = run.wait(120)

    alone = python("-m", "hanan", *words, "--json", cwd=tmp_path)
    merged = without_times((tmp_path / "merged.jsonl").read_text())
    assert [line["name"] for line in merged] == names
    assert (merged, status) == (without_times(alone.stdout), alone.returncode)
    assert sorted(path.name for path in tmp_path.glob(".hanan-cluster/*/*")) == [
        *(f"{number}-of-4.{end}" for number in range(1, 5) for end in ("loads", "shard")),
        "environment",
        "finished",
    ]


def is_over(process: Any) -> bool:
    try:
        return bool(process.status() == psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return True


def test_a_rerun_does_only_what_is_missing_or_changed(client: Any, tmp_path: Path) -> None:
    (tmp_path / "nets.jsonl").write_text(
        "[[0, 0], [1, 1]]\n[[0]]\n[[0, 0], [2, 2]]\nnull\n[[0, 0], [3, 3]]\n"
    )
    words = ["solve", "nets.jsonl", CORPUS / "degenerate", "--method", "refined"]
    alone = python("-m", "hanan", *words, "--json", cwd=tmp_path)
    first = on_cluster(client, tmp_path, *words, "--shards=3")
    assert (without_times(first.stdout), first.returncode) == (without_times(alone.stdout), 2)
    assert "nets.jsonl:2" in first.stderr and "nets.jsonl:4" in first.stderr

    lost, *kept = sorted(tmp_path.glob(".hanan-cluster/*/*.shard"))
    written = [path.stat().st_mtime_ns for path in kept]
    # So it would be if the run had been cut off.
    lost.unlink()
    lost.with_name("finished").unlink()
    second = on_cluster(client, tmp_path, *words)
    assert "running 1 of 3 shards" in second.stderr
    assert without_times(second.stdout) == without_times(alone.stdout)
    assert [path.stat().st_mtime_ns for path in kept] == written
    assert on_cluster(client, tmp_path, *words, "--resume").stdout == second.stdout
    assert "running 3 of 3 shards" in on_cluster(client, tmp_path, *words, "--shards=3").stderr

    (tmp_path / "nets.jsonl").write_text("[[0, 0], [9, 9]]\n")
    assert without_times(on_cluster(client, tmp_path, *words, "--shards=3").stdout)[0]["length"] == 18


def test_the_default_cluster_makes_the_table_of_one_machine(tmp_path: Path) -> None:
    alone = python("-m", "hanan", "posts", "table", 6, "--json", "--out=alone.db", cwd=tmp_path)
    merged = python(
        "-m",
        "hanan.cluster",
        "table",
        6,
        "--json",
        "--out=merged.db",
        "--shards=3",
        "--workers=2",
        cwd=tmp_path,
    )
    assert (merged.returncode, merged.stdout) == (0, alone.stdout)
    assert (tmp_path / "merged.db").read_bytes() == (tmp_path / "alone.db").read_bytes()


def test_the_job_array_of_the_manual_gives_the_lines_of_one_machine(tmp_path: Path) -> None:
    blocks = [part.partition("```")[0] for part in (ROOT / "docs/cluster.md").read_text().split("```sh\n")]
    task, merge = (block.replace("64", "3") for block in blocks[-2:])
    (tmp_path / "nets.jsonl").write_text("".join(f"[[0, 0], [{at}, 3]]\n" for at in range(7)))
    oracle = f'oracle() {{ {shlex.quote(sys.executable)} -m hanan "$@"; }}\n'
    for number, script in [("1", task), ("2", task), ("3", task), ("", merge)]:
        slurm = {"SLURM_ARRAY_TASK_ID": number, "SLURM_CPUS_PER_TASK": "1"}
        subprocess.run(["sh", "-c", oracle + script], cwd=tmp_path, env=os.environ | slurm, check=True)
    alone = python("-m", "hanan", "verify", "nets.jsonl", "--json", cwd=tmp_path)
    assert without_times((tmp_path / "results.jsonl").read_text()) == without_times(alone.stdout) != []


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["solve", "-"], "must be a file"),
        (["solve", CORPUS, "--svg=trees.svg"], "--svg"),
        (["verify", CORPUS, "--html=missing/report.html"], "cannot write"),
        (["verify", CORPUS, "--out=missing/out.jsonl"], "cannot write"),
        (["table", 5, "--db=five.db"], "--db"),
        (["solve", CORPUS, "--method=best"], "invalid value 'best'"),
    ],
)
def test_bad_usage_is_named_and_nothing_is_kept(
    client: Any, tmp_path: Path, words: list[object], cause: str
) -> None:
    run = on_cluster(client, tmp_path, *words, "--shards=1")
    assert (run.returncode, run.stdout, cause in run.stderr) == (2, "", True)
    assert list(tmp_path.glob(".hanan-cluster/*/*")) == []


def test_a_router_found_on_the_path_is_run_again_once_it_has_changed(
    client: Any, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    router = tmp_path / "bin" / "own-router"
    router.parent.mkdir()
    monkeypatch.setenv("PATH", f"{router.parent}{os.pathsep}{os.environ['PATH']}")
    (tmp_path / "net.json").write_text("[[0, 0], [1, 1]]")
    for version in range(2):
        router.write_text(f"#!/bin/sh\necho {version}\n")
        router.chmod(0o755)
        on_cluster(client, tmp_path, "verify", "net.json", "--router", router.name)
    assert len(list(tmp_path.glob(".hanan-cluster/*/"))) == 2


@pytest.mark.parametrize(("place", "is_cut_off"), [("far", False), ("far", True), (".", True)])
def test_a_router_is_run_again_once_what_it_imports_has_changed(
    client: Any, tmp_path: Path, place: str, is_cut_off: bool
) -> None:
    (tmp_path / place).mkdir(exist_ok=True)
    (tmp_path / "net.json").write_text("[[0, 0], [1, 1]]")
    script = f"import sys\nsys.path.append({place!r})\nfrom answer import LINE\n"
    (tmp_path / "router.py").write_text(script + "for _ in sys.stdin: print(LINE, flush=True)\n")
    words = ["verify", "net.json", "--shards=1", "--router", shlex.join([sys.executable, "-B", "router.py"])]
    for edges, status in [("[[0, 1]]", 0), ("[]", 1)]:
        (tmp_path / place / "answer.py").write_text(f"""LINE = '{{"edges": {edges}}}'""")
        assert on_cluster(client, tmp_path, *words).returncode == status
        for mark in tmp_path.glob(".hanan-cluster/*/finished") if is_cut_off else ():
            mark.unlink()


def test_a_run_that_was_cut_off_goes_on_only_with_the_same_code(
    client: Any, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    (tmp_path / "far").mkdir()
    (tmp_path / "nets.jsonl").write_text("[[0, 0], [1, 1]]\n" * 2)
    (tmp_path / "far/answer.py").write_text("""LINE = '{"edges": [[0, 1]]}'""")
    script = "import sys\nsys.path.append('far')\nfrom answer import LINE\nopen('log', 'a').write('x')\n"
    (tmp_path / "router.py").write_text(script + "for _ in sys.stdin: print(LINE, flush=True)\n")

    def starts_after_a_cut(command: list[str], *flags: str) -> int:
        for path in tmp_path.glob(".hanan-cluster/*/finished"):
            path.unlink()
            path.with_name("1-of-2.shard").unlink()
        (tmp_path / "log").write_text("")
        router = shlex.join([*command, "router.py"])
        run = on_cluster(client, tmp_path, "verify", "nets.jsonl", "--shards=2", "--router", router, *flags)
        assert run.returncode == 0, run.stderr
        return len((tmp_path / "log").read_text())

    assert [starts_after_a_cut([sys.executable]) for _ in range(2)] == [2, 1]
    (tmp_path / "far/answer.py").write_text("""LINE = '{"edges": [[1, 0]]} '""")
    assert starts_after_a_cut([sys.executable], "--resume") == 2
    monkeypatch.setenv("ROUTER_EFFORT", "2")
    assert starts_after_a_cut([sys.executable]) == 2
    (tmp_path / "wrapper").write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} "$@"\n')
    (tmp_path / "wrapper").chmod(0o755)
    assert [starts_after_a_cut(["./wrapper"]) for _ in range(2)] == [2, 2]
    # An isolated Python does not tell what it imports.
    assert [starts_after_a_cut([sys.executable, "-I"], *flags) for flags in ([], [], ["--resume"])] == [
        2,
        2,
        1,
    ]


@pytest.mark.parametrize("has_router", [False, True])
def test_the_reports_are_those_of_one_machine(client: Any, tmp_path: Path, has_router: bool) -> None:
    words: list[object] = ["verify", CORPUS / "degenerate", CORPUS / "faults", "--method=dp,kruskal"]
    if has_router:
        words = ["verify", ROOT / "examples/nets.csv"]
        flute = shlex.join([sys.executable, "-m", "hanan", "solve", "-", "--json"])
        python("-m", "hanan", *words, "--router", flute, "--save-baseline=before", cwd=tmp_path)
        router = shlex.join([sys.executable, str(ROOT / "examples/router.py")])
        words += ["--router", router, "--baseline=before", "--baseline-total"]
    reports = {
        "html": "html",
        "junit": "xml",
        "csv": "csv",
        "table": "tex",
        "svg": "svg",
        "save-baseline": "b",
    }
    words += [f"--{flag}=r.{end}" for flag, end in reports.items()]

    def untimed(run: subprocess.CompletedProcess[str]) -> list[object]:
        texts = [(tmp_path / f"r.{end}").read_text() for end in reports.values()]
        for end in reports.values():
            (tmp_path / f"r.{end}").unlink()
        # In the CSV, the two columns of delay follow the seconds, and are empty here.
        texts = [re.sub(r'time="[\d.]+"|[\d.]+(?=,,$)', "", text, flags=re.MULTILINE) for text in texts]
        return [run.returncode, without_times(run.stdout), *texts]

    alone = untimed(python("-m", "hanan", *words, "--json", cwd=tmp_path))
    assert alone[0] == int(has_router)
    assert untimed(on_cluster(client, tmp_path, *words, "--shards=3")) == alone


def test_a_design_is_run_again_once_a_part_in_another_folder_has_changed(client: Any, tmp_path: Path) -> None:
    (tmp_path / "sub").mkdir()
    (tmp_path / "d.aux").write_text("RowBasedPlacement : d.nodes d.nets sub/d.pl\n")
    (tmp_path / "d.nodes").write_text("a 0 0\nb 0 0\n")
    (tmp_path / "d.nets").write_text("NetDegree : 2\na\nb\n")
    for x in (20, 100):
        (tmp_path / "sub/d.pl").write_text(f"a 0 0\nb {x} 0\n")
        assert without_times(on_cluster(client, tmp_path, "solve", "d.aux").stdout)[0]["length"] == x


def test_global_routes_have_the_totals_of_one_machine(client: Any, tmp_path: Path) -> None:
    design = [ROOT / "examples/chip.gr", "--trees", ROOT / "examples/chip.route", "--keep-capacity"]
    run = on_cluster(client, tmp_path, "verify", *design, "--shards=3")
    assert without_times(run.stdout) == without_times(
        python("-m", "hanan", "verify", *design, "--json").stdout
    )
    assert "sum of the optima that add no overflow 18" in run.stderr
    assert run.stderr.count("wirelength 24") == run.stderr.count("nets routed") == 1
