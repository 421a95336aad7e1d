"""The suite must notice a deprecated call, before a new library removes it."""

import inspect
import subprocess
import sys
import warnings

import nbformat
import pytest
import zmq.asyncio


@pytest.mark.parametrize("kind", [DeprecationWarning, PendingDeprecationWarning, FutureWarning])
def test_a_deprecated_call_in_the_package_is_an_error(kind):
    with pytest.raises(kind):
        warnings.warn_explicit("old", kind, "_table.py", 1, module="pss_core.cycle._table")


def test_pyzmqs_remark_on_windows_is_the_one_runtime_warning_that_passes():
    remark = "Proactor event loop does not implement add_reader family of methods required for zmq."
    assert remark in inspect.getsource(zmq.asyncio)
    warnings.warn(remark, RuntimeWarning, stacklevel=1)
    with pytest.raises(RuntimeWarning):
        warnings.warn("overflow encountered in exp", RuntimeWarning, stacklevel=1)


def test_a_deprecated_call_in_a_notebook_fails_it(tmp_path):
    """IPython prints the warning, so nbval finds an output that the notebook has not stored."""
    source = "import warnings; warnings.warn('an old call', DeprecationWarning)"
    notebook = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell(source, execution_count=1)]
    )
    nbformat.write(notebook, tmp_path / "old.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "old.ipynb"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 1 and "stderr" in result.stdout
