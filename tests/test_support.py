"""The pieces that the whole package leans on: threads, files and progress bars."""

import errno
import io
import os
import re
import signal
import subprocess
import sys
import warnings
from types import SimpleNamespace

import numpy as np
import pytest

import pqseriation as pq
from pqseriation._runtime import progress as _progress
from pqseriation._runtime.files import atomic_write
from pqseriation._runtime.threads import all_slices
from pqseriation.cli import main
from pqseriation.resampling import stability
from pqseriation.seriation.methods.events import objective as events


def test_slices_cover_the_range_and_pass_on_errors():
    seen = []
    assert all_slices(lambda start, stop: not seen.extend(range(start, stop)), 100, 7)
    assert sorted(seen) == list(range(100))
    assert not all_slices(lambda start, stop: start != 49, 100, 7)
    with pytest.raises(ZeroDivisionError):
        all_slices(lambda start, stop: 1 / (start - 49), 100, 7)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "out"
    path.write_bytes(b"old")
    path.chmod(0o600)

    def interrupted():
        with atomic_write(path) as stream:
            stream.write(b"half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert (path.read_bytes(), os.listdir(tmp_path)) == (b"old", ["out"])
    with atomic_write(path) as stream:
        stream.write(b"new")
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (b"new", 0o600)


@pytest.mark.parametrize("step", ["write", "fsync"])
def test_a_full_disk_is_reported_with_the_files_name(monkeypatch, tmp_path, step):
    def fail(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "out"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(OSError, match="No space") as caught, atomic_write(path) as stream:
        (fail if step == "write" else stream.write)(b"new")
    assert (caught.value.errno, caught.value.filename) == (errno.ENOSPC, str(path))
    assert (path.read_bytes(), os.listdir(tmp_path)) == (b"old", ["out"])


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is full")
def test_the_command_names_a_full_device(capsys):
    assert main(["tree", "example:prea_fortin_19", "-o", "/dev/full"]) == 2
    assert "/dev/full: No space left" in capsys.readouterr().err


def test_a_missing_folder_is_named_as_the_user_wrote_it(tmp_path):
    with (
        pytest.raises(FileNotFoundError, match=r"nowhere.out'"),
        atomic_write(tmp_path / "nowhere/out"),
    ):
        pass


@pytest.mark.parametrize(
    ("show", "delay", "seen"), [(True, 0, True), (True, 99, False), (False, 0, False)]
)
def test_a_bar_appears_only_when_wanted_and_due(monkeypatch, capsys, show, delay, seen):
    monkeypatch.setattr(_progress, "DELAY_SECONDS", delay)
    with _progress.progress_bar("Working", 2, show=show) as advance:
        advance(1)
    assert ("Working" in capsys.readouterr().err) == seen


def test_a_read_only_file_is_refused(tmp_path):
    path = tmp_path / "out"
    path.write_bytes(b"old")
    path.chmod(0o444)
    with pytest.raises(PermissionError, match="read-only"), atomic_write(path) as stream:
        stream.write(b"new")
    assert path.read_bytes() == b"old"


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
def test_a_private_file_is_private_while_it_is_written(tmp_path):
    (tmp_path / "out").touch(0o600)
    with atomic_write(tmp_path / "out"):
        assert [path.stat().st_mode & 0o077 for path in tmp_path.iterdir()] == [0, 0]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_sigterm_leaves_no_temporary_file(tmp_path):
    script = (
        "import signal, sys; from pqseriation._runtime.files import atomic_write\n"
        "with atomic_write(sys.argv[1]): signal.raise_signal(signal.SIGTERM)"
    )
    assert subprocess.call([sys.executable, "-c", script, tmp_path / "out"]) == -signal.SIGTERM
    assert os.listdir(tmp_path) == []


def test_a_bar_leaves_compiling_out_of_its_estimate(monkeypatch):
    import tqdm.std

    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(_progress, "time", SimpleNamespace(monotonic=lambda: clock.now))
    monkeypatch.setattr(tqdm.std, "time", lambda: clock.now)
    monkeypatch.setattr(_progress, "_stopped_seconds", 0.0)
    monkeypatch.setattr(sys, "stderr", screen := io.StringIO())
    with _progress.progress_bar("Working", 100, show=True) as advance:
        for step in range(10):
            if step in (0, 5):
                with _progress.clock_stopped():
                    clock.now += 3600
            clock.now += 0.6
            advance(1)
            assert bool(screen.getvalue()) == (step > 0)
    assert all(left[:3] in ("00:", "01:") for left in re.findall(r"<([\d:]+)", screen.getvalue()))
    assert re.search(r"<00:[345]\d", screen.getvalue())


@pytest.mark.parametrize(
    ("job", "words"),
    [
        (pq.seriate, 'Ordering 30 points may take about 2 minutes. objective="2-sum" is much'),
        (pq.stability, "Taking 200 resamples of 30 rows may take about 3 minutes. A smaller"),
    ],
)
def test_a_job_of_minutes_is_announced_before_it_starts(monkeypatch, job, words):
    monkeypatch.setattr(events, "SECONDS_PER_TRIPLE", 120 / 30**3)
    monkeypatch.setattr(stability, "SECONDS_PER_ENTRY", 180 / 200 / 30**2)
    monkeypatch.setattr(events.ArEvents, "search", lambda *_: pytest.fail("the search began"))
    distances = np.random.default_rng(0).random(30 * 29 // 2)
    with warnings.catch_warnings(action="error"):
        with pytest.raises(UserWarning, match=words):
            job(distances)
        assert pq.seriate(pq.datasets.matrix("line", 30)).exact  # which needs no search


@pytest.mark.parametrize("obstacle", ["folder", "file"])
def test_the_command_finds_a_read_only_output_before_the_work(
    monkeypatch, tmp_path, capsys, obstacle
):
    real_open = os.open

    def open_unless_in_folder(path, *arguments, **keywords):  # root may write anywhere
        if os.path.dirname(path) == os.path.realpath(tmp_path):
            raise PermissionError(errno.EACCES, "Permission denied", path)
        return real_open(path, *arguments, **keywords)

    if obstacle == "folder":
        monkeypatch.setattr(os, "open", open_unless_in_folder)
    else:
        (tmp_path / "out.csv").touch(0o444)
    before = os.listdir(tmp_path)
    assert main(["seriate", "example:prea_fortin_19", "-o", str(tmp_path / "out.csv")]) == 2
    (line,) = capsys.readouterr().err.splitlines()  # not even the line on what was read
    assert re.search("out.csv: (Permission denied|the file is read-only)", line)
    assert os.listdir(tmp_path) == before
