"""The kernels that notebooks run in."""

import os
import threading
from contextlib import suppress

import zmq
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

SOCKET_FOLDER_BYTES = 80  # a socket's whole path may have 103 bytes on macOS, and 107 on Linux


class Kernels:
    """Starts kernels that ignore the user's kernel specifications, and can stop them all from any thread."""

    def __init__(self, folder: str, environment: dict[str, str]) -> None:
        self.folder = folder
        self.started = list[AsyncKernelManager]()
        self.stopping = threading.Event()
        self.environment = environment
        # Older ipykernels warn of their debugger on import, here and in every kernel.
        os.environ.setdefault("PYDEVD_DISABLE_FILE_VALIDATION", "1")

    def new(self, number: int) -> AsyncKernelManager:
        """Return the manager of a new kernel, with its own connection file."""
        manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        manager.kernel_spec.env.update(self.environment)  # type: ignore[union-attr]
        if os.name == "posix" and len(os.fsencode(self.folder)) < SOCKET_FOLDER_BYTES:
            manager.transport = "ipc"  # files: no race for ports
            manager.ip = f"{self.folder}/{number}"
        elif hasattr(manager, "transport_encryption") and zmq.has("curve"):
            manager.transport_encryption = "auto"  # on plain TCP, every kernel prints a warning
        manager.connection_file = f"{self.folder}/{number}.json"
        self.started.append(manager)
        return manager

    def stop(self, manager: AsyncKernelManager) -> None:
        """Kill a kernel and, on POSIX, its workers; then wait for the kernel to end."""
        if process := getattr(manager.provisioner, "process", None):
            with suppress(OSError):
                if os.name == "posix":
                    os.killpg(process.pid, 9)  # with its workers
                process.kill()
            process.wait()
