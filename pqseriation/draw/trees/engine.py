"""Turn DOT into a picture: by the system's `dot`, or else by the Graphviz inside pygraphviz."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from pqseriation._runtime.forks import loading, lock_for_forks

# The Graphviz library keeps global state. A fork waits for the lock, so that the child inherits
# no half-made picture, no diverted standard error and no open pipe to `dot`.
_lock = lock_for_forks()


def run_graphviz(source: str, format: str) -> bytes:
    """Return the file that Graphviz makes of DOT source whose nodes and edges have positions.

    The format may name its renderer, as in "eps:cairo".
    """
    with loading:
        import graphviz

    with _lock:
        trouble = "there is no `dot` on the PATH"
        if shutil.which("dot"):
            try:
                name, _, renderer = format.partition(":")
                data = source.encode()
                return bytes(
                    graphviz.pipe("dot", name, data, renderer=renderer or None, quiet=True)
                )
            except (subprocess.CalledProcessError, graphviz.ExecutableNotFound, OSError):
                # Some systems split Graphviz into packages, and this one lacks a plug-in.
                trouble = f"the `dot` on the PATH failed to write {format.upper()}"
        try:
            with loading:
                import pygraphviz
        except ImportError as error:
            raise ImportError(
                f"this picture needs Graphviz, but {trouble} and pygraphviz cannot be imported "
                f"({error}): install either one. Text, .dot and .html need neither"
            ) from error
        with _without_fontconfig_warnings():
            graph = pygraphviz.AGraph(string=source)
            graph.has_layout = True
            try:
                return bytes(graph.draw(format=format))
            finally:
                graph.close()


@contextmanager
def _without_fontconfig_warnings() -> Iterator[None]:
    """Hold back standard error, and then pass on all but Fontconfig's warnings.

    The Fontconfig inside pygraphviz warns, harmlessly, about the settings of newer systems.
    """
    try:
        original = os.dup(2)
    except OSError:  # the process has no standard error
        yield
        return
    with open(original, "wb") as stderr, tempfile.TemporaryFile() as held:
        os.dup2(held.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(original, 2)
            held.seek(0)
            stderr.writelines(line for line in held if not line.startswith(b"Fontconfig warning"))
