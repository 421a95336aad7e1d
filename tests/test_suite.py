"""The suite must notice a deprecated call, before a new library removes it."""

import inspect
import sys
import warnings

import nbformat
import pytest
import zmq.asyncio
from building import refresh
from nbclient.exceptions import CellExecutionError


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


@pytest.mark.skipif(sys.platform != "linux", reason="only forked kernels get the filter")
def test_a_deprecated_call_in_a_notebook_is_an_error(tmp_path):
    cell = nbformat.v4.new_code_cell("import warnings; warnings.warn('old', DeprecationWarning)")
    with pytest.raises(CellExecutionError, match="DeprecationWarning"):
        refresh.run(nbformat.v4.new_notebook(cells=[cell]), tmp_path)
