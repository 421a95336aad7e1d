"""Start each test's Jupyter kernel as a fork of a process that has imported the large libraries.

Imports are otherwise a fifth of the whole run. Each kernel is still a process of its own, with no
`pss_core` and nothing from another notebook. `make book` and `make refresh` use ordinary kernels.
"""

import gc
import multiprocessing
import os
import sys
import threading
import warnings

from jupyter_client.provisioning import local_provisioner

LIBRARIES = ["ipykernel.kernelapp", "ipykernel.debugger", "matplotlib.pyplot", "pandas"]
LIBRARIES += ["scipy.stats", "sympy"]


def serve(arguments, folder, environment, detached):
    import matplotlib
    from ipykernel.kernelapp import IPKernelApp

    def leave_with_the_tests():
        multiprocessing.parent_process().join()
        os._exit(1)

    os.setsid()
    detached.send(True)
    threading.Thread(target=leave_with_the_tests, daemon=True).start()
    gc.freeze()
    os.chdir(folder)
    os.environ.update(environment)
    # A kernel asks for this through the environment, which Matplotlib has already read.
    matplotlib.rcParams["backend"] = "module://matplotlib_inline.backend_inline"
    for category in (DeprecationWarning, PendingDeprecationWarning, FutureWarning):
        warnings.filterwarnings("error", category=category, module="pss_core|__main__")
    IPKernelApp.launch_instance(arguments)


class ForkedKernel:
    """As much of a `subprocess.Popen` as Jupyter uses."""

    stdin = stdout = stderr = None

    def __init__(self, command, cwd=None, env=None, **_):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(LIBRARIES)
        wait, detached = context.Pipe(duplex=False)
        arguments = command[command.index("-f") :], cwd or os.getcwd(), dict(env or {}), detached
        self.process = context.Process(target=serve, args=arguments, daemon=True)
        self.process.start()
        self.pid = self.process.pid
        # Jupyter stops a kernel by killing its process group, which must no longer be ours.
        with wait:
            detached.close()
            wait.recv()

    def poll(self):
        return self.process.exitcode

    def wait(self):
        self.process.join()
        return self.poll()

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)


def install():
    if sys.platform == "linux":  # elsewhere, forking is missing or unsafe
        local_provisioner.launch_kernel = ForkedKernel
