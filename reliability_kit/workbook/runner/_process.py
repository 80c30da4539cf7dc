"""A kernel's process: started from this Python, then kept warm or killed with its children."""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from queue import Empty
from tempfile import TemporaryDirectory
from typing import Any

import psutil
from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.utils import run_sync

from .._protocol import NOTEBOOK_VARIABLE

# Some systems allow a socket's path little more than 100 characters.
_LONGEST_SOCKET_FOLDER = 80
# A kernel is replaced after so many runs, lest what the libraries hold on to add up.
_MOST_RUNS = 100
_RENEWAL_SECONDS = 30
_WARM = "reliability_kit.workbook._warm"
# The current folder and the notebook's come last on the path: a helper module there is found, but
# a stray statistics.py cannot stand in for the library's.
_LAUNCH = (
    f"import os, sys; sys.path += ['', os.path.dirname(os.environ['{NOTEBOOK_VARIABLE}'])]; "
    "from ipykernel.kernelapp import launch_new_instance; launch_new_instance()"
)
# No debugger ever joins a run. The search for garbage waits until the kit has loaded.
_LAUNCH_WARM = f"import gc, sys; gc.disable(); sys.modules['debugpy'] = None; {_LAUNCH}"


class _WarmClient(AsyncKernelClient):
    """Stays connected, though papermill connects anew for every notebook."""

    def start_channels(self, *_: Any, **__: Any) -> None:
        if not self.channels_running:
            super().start_channels(hb=False)  # the manager watches the process itself

    async def wait_for_ready(self, timeout: float | None = None) -> None:
        """Wait until the kernel's output arrives; the usual handshake then idles for 0.2 s."""
        while await self.is_alive():
            self.kernel_info()
            with suppress(Empty):
                await self.get_iopub_msg(timeout=1)
                return
        raise RuntimeError("Kernel died")


class _Manager(AsyncKernelManager):
    launch = _LAUNCH
    connected: Any = None

    @property
    def kernel_spec(self) -> KernelSpec:
        # Not looked up by name: another installed "python3" could win over this one.
        command = [sys.executable, "-P", "-c", self.launch, "-f", "{connection_file}"]
        return KernelSpec(argv=command, language="python", display_name="Python")

    def client(self, **options: Any) -> Any:
        self.connected = self.connected or super().client(**options)
        return self.connected


class Kernel:
    """A kernel with these environment variables. A `warm` one loads the kit as it starts."""

    def __init__(self, variables: Mapping[str, str], warm: bool) -> None:
        # Windows may still hold the files of a kernel that was just killed.
        self._scratch = TemporaryDirectory(prefix="rk", ignore_cleanup_errors=True)
        folder = Path(self._scratch.name)
        self.manager = _Manager(connection_file=str(folder / "kernel.json"))
        arguments = ["--HistoryManager.hist_file=:memory:"]
        if warm:
            self.manager.launch, self.manager.client_factory = _LAUNCH_WARM, _WarmClient
            arguments.append(f"--ext={_WARM}")
        if os.name == "posix" and len(str(folder)) < _LONGEST_SOCKET_FOLDER:
            # Private sockets: no open port, and no race for one between parallel runs.
            self.manager.transport, self.manager.ip = "ipc", str(folder / "socket")
        # One thread: the matrices are small, and a batch runs a kernel on every core.
        environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, **variables}
        # With an inherited backend, pyplot's figures would be dropped in silence.
        environment.pop("MPLBACKEND", None)
        run_sync(self.manager.start_kernel)(
            env=environment,
            extra_arguments=arguments,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self._process: subprocess.Popen[bytes] = self.manager.provisioner.process  # type: ignore[union-attr]
        self._origin = _origin(variables)
        self._runs = 1
        self._killing = threading.Lock()
        self._killed = False

    def renew(self, variables: Mapping[str, str]) -> bool:
        """Make a warm kernel as good as a new one with these variables; say whether it is."""
        self._runs += 1
        gone = self._process.poll() is not None
        if gone or self._runs > _MOST_RUNS or self._origin != _origin(variables):
            return False
        code = f"__import__('sys').modules[{_WARM!r}].renew({dict(variables)!r})"
        try:
            reply = run_sync(self.manager.client().execute_interactive)(
                code, silent=True, output_hook=lambda _: None, timeout=_RENEWAL_SECONDS
            )
        except TimeoutError:
            return False
        return bool(reply["content"]["status"] == "ok")

    @contextmanager
    def killed_if(self, should_stop: Callable[[], bool]) -> Iterator[None]:
        """Within the block, kill the kernel as soon as `should_stop()`."""
        over = threading.Event()

        def watch() -> None:
            while not over.wait(0.1):
                if should_stop():
                    self._kill()

        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            over.set()
            watcher.join()  # it must not strike during the next run

    def close(self) -> None:
        """End the kernel, and free its sockets and files."""
        self._kill()
        if self.manager.connected is not None:
            self.manager.connected.stop_channels()
        run_sync(self.manager.cleanup_resources)()
        self._scratch.cleanup()

    def _kill(self) -> None:
        with self._killing:
            if self._killed:
                return
            self._killed = True
            children = []
            if self._process.poll() is None:
                with suppress(psutil.Error):
                    children = psutil.Process(self._process.pid).children(recursive=True)
            if sys.platform != "win32":
                # The kernel leads a process group, which also holds the orphans of its children.
                with suppress(OSError):
                    os.killpg(self._process.pid, signal.SIGKILL)
            self._process.kill()
            for child in children:
                with suppress(psutil.Error):
                    child.kill()
            self._process.wait()


class Kernels:
    """Lends kernels to runs. Each thread keeps its warm one for as long as runs end well."""

    def __init__(self) -> None:
        self._idle: dict[int, Kernel] = {}

    @contextmanager
    def lend(self, variables: Mapping[str, str], *, warm: bool) -> Iterator[Kernel]:
        """Yield a kernel: a fresh one for this run alone, unless it may be `warm`."""
        thread = threading.get_ident()
        kernel = self._idle.pop(thread, None) if warm else None
        kept = False
        try:
            if kernel is not None and not kernel.renew(variables):
                kernel.close()
                kernel = None
            kernel = kernel or Kernel(variables, warm)
            yield kernel
            if kept := warm:
                self._idle[thread] = kernel
        finally:
            if kernel is not None and not kept:
                kernel.close()

    def close(self) -> None:
        """End the idle kernels, once no run is left."""
        while self._idle:
            self._idle.popitem()[1].close()


def _origin(variables: Mapping[str, str]) -> object:
    """Return what a kernel takes in as it starts, and no renewal can change."""
    return Path.cwd(), Path(variables[NOTEBOOK_VARIABLE]).parent, dict(os.environ)
