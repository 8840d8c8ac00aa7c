import nbformat
import pytest
from nbformat.v4 import new_notebook


@pytest.fixture
def write_notebook():
    def write(path, *cells):
        path.parent.mkdir(parents=True, exist_ok=True)
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        nbformat.write(new_notebook(cells=list(cells), metadata={"kernelspec": kernel}), path)
        return path

    return write
