"""The command where people run it: cold, read-only, edited, interrupted."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numba
import pytest

import explorer
from explorer.support import compiler

PACKAGE = Path(explorer.__file__).parent
COMMAND = sys.executable, "-m", "explorer"


def run(*arguments, cwd=None, **environment):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("NUMBA_", "XDG_"))}
    options = {"cwd": cwd, "env": inherited | environment, "capture_output": True, "text": True}
    return subprocess.run(list(map(str, arguments)), timeout=120, **options)


@pytest.fixture
def copy(tmp_path):
    """The package with no cache, in a folder from which Python will import it."""
    shutil.copytree(PACKAGE, tmp_path / "explorer", ignore=shutil.ignore_patterns("__pycache__"))
    return tmp_path


@pytest.mark.slow
@pytest.mark.parametrize("method", ["lattice", "fit"])
def test_a_run_compiles_nothing_once_its_clock_has_started(method):
    code = f"""
import gc, numba, explorer
from explorer.sim.drift.ensemble import compile_kernels
def versions():
    return sum(len(x.overloads) for x in gc.get_objects() if type(x).__name__ == "CPUDispatcher")
compile_kernels("fast")
before = versions()
explorer.estimate(explorer.Model(A=1, b=2, r0=0.02), method="{method}", replicates=3)
print(before > 0, versions() - before)"""
    assert run(sys.executable, "-c", code).stdout.split() == ["True", "0"]


@pytest.mark.slow
def test_the_cache_follows_every_file_that_a_kernel_imports(copy):
    def names():
        code = "from explorer.sim.kernel import stepping, backward\n"
        code += "print(stepping.run.__qualname__, backward.trace_back.__qualname__)"
        return set(run(sys.executable, "-c", code, cwd=copy).stdout.split())

    before, box = names(), next(copy.rglob("box.py"))
    box.write_text(box.read_text().replace("STRIDE = 16", "STRIDE = 32"))
    assert len(before) == len(names() - before) == 2
    files = {path.name for path in compiler.sources_of("explorer.sim.kernel.stepping")}
    assert {"fast.py", "lanes.py", "law.py"} < files and "ensemble.py" not in files


@pytest.mark.slow
@pytest.mark.parametrize("folder_is_safe", [True, False])
def test_a_read_only_install_without_a_home(copy, folder_is_safe):
    """A file in each cache's place stops even root from writing there."""
    for module in list(copy.rglob("__init__.py")):
        module.with_name("__pycache__").touch()
    cache = copy / "tmp" / f"front-explorer-{os.getuid()}"
    cache.mkdir(parents=True)
    cache.chmod(0o700 if folder_is_safe else 0o777)
    (copy / "assets").symlink_to(PACKAGE.parent / "assets")
    done = run(*COMMAND, "theory", "--json", cwd=copy, HOME=os.devnull, TMPDIR=str(cache.parent))
    assert done.stderr == "" and json.loads(done.stdout)["regime"] == "pulled"
    assert bool(list(cache.rglob("*.nbc"))) == folder_is_safe


@pytest.mark.slow
@pytest.mark.parametrize("command", ["theory", "simulate", "sweep example:fig5 --out x", "serve"])
def test_without_the_compiler_one_line_says_why(command, tmp_path):
    done = run(*COMMAND, *command.split(), cwd=tmp_path, NUMBA_DISABLE_JIT="1")
    assert done.returncode == 2 and done.stderr.count("\n") == 1
    assert "NUMBA_DISABLE_JIT" in done.stderr


SWALLOWING_IMPORT = """
import os, signal, sys
class Finder:
    def find_spec(self, name, *_):
        if name == "numpy":
            try:
                os.kill(os.getpid(), signal.SIGINT)
                sum(range(10**6))
            except BaseException as error:
                raise ImportError("as a compiled module reports it") from error
sys.meta_path.insert(0, Finder())
from explorer.cli import main
sys.exit(main(["theory"]))
"""


def test_ctrl_c_during_the_imports():
    done = run(sys.executable, "-c", SWALLOWING_IMPORT)
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "")


@pytest.mark.slow
@pytest.mark.parametrize(
    "command", ["estimate --r0 0.02", "serve --classroom --address 127.0.0.1 --port {port}"]
)
def test_ctrl_c_while_compiling(command, tmp_path, free_port):
    arguments = [*COMMAND, *command.format(port=free_port).split()]
    cold = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(arguments, env=cold, **pipes) as process:
        while not list(tmp_path.rglob("*.nbc")):  # The theory is compiled; the kernels are next.
            assert process.poll() is None
            time.sleep(0.02)
        time.sleep(0.3)
        process.send_signal(signal.SIGINT)
        out, errors = process.communicate(timeout=60)
    assert (process.returncode, out) == (130, "") and "Traceback" not in errors


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize("kept", [0, 0.5], ids=["empty", "cut short"])
def test_a_cache_that_cannot_be_read_is_a_miss_and_is_mended(ending, kept, tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def hits_of_a_new_start():
        def double(x):
            return 2 * x

        compiled = compiler.kernel(double)
        assert compiled(21) == 42
        return sum(compiled.stats.cache_hits.values())

    hits_of_a_new_start()
    (damaged,) = tmp_path.rglob(f"*.{ending}")
    content = damaged.read_bytes()
    damaged.write_bytes(content[: int(kept * len(content))])
    assert [hits_of_a_new_start(), hits_of_a_new_start()] == [0, 1]
