import base64
import io

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output
from PIL import Image

from tests.made_up_course import list_all
from tools import refresh


@pytest.mark.long
def test_outputs_are_stored_and_nothing_that_varies(tmp_path, write_notebook):
    cell = new_code_cell("display({}, raw=True, display_id=True)\nprint(6 * 7)")
    cell.metadata.execution = {"shell.execute_reply": "2020-01-01T00:00:00Z"}
    path = write_notebook(tmp_path / "a.ipynb", cell)
    assert refresh.main([str(path)]) == 0
    (cell,) = nbformat.read(path, 4).cells
    assert (cell.execution_count, cell.metadata) == (1, {})
    assert cell.outputs == [{"output_type": "stream", "name": "stdout", "text": "42\n"}]

    first = path.read_bytes()
    refresh.refresh(path)
    assert path.read_bytes() == first


@pytest.mark.long
def test_a_figure_is_stored_sharp_and_shown_at_its_size(tmp_path, write_notebook, capfd):
    source = "import matplotlib.pyplot as plt\nbars = plt.bar([0], [1], color='#0072B2')"
    path = write_notebook(tmp_path / "a.ipynb", new_code_cell(source))
    refresh.refresh(path)
    (output,) = nbformat.read(path, 4).cells[0].outputs
    image = Image.open(io.BytesIO(base64.b64decode(output.data["image/png"])))
    assert round(image.info["dpi"][0]) == 200
    assert output.metadata == {"image/png": {"width": image.width // 2}}
    middle = image.convert("RGB").getpixel((image.width // 2, image.height // 2))
    assert middle == pytest.approx((0x00, 0x72, 0xB2), abs=6)
    assert "eavesdropping" not in capfd.readouterr().err


@pytest.mark.long
def test_a_widget_is_stored_as_its_static_form(tmp_path, write_notebook):
    source = "import survnet_lite as sn\nfrom survnet_lite.course.game import attack_game\n"
    source += "attack_game(sn.load('triangle'), 1)"
    path = write_notebook(tmp_path / "a.ipynb", new_code_cell(source))
    refresh.refresh(path)
    hint, picture = nbformat.read(path, 4).cells[0].outputs
    assert "Run the notebook" in hint.data["text/html"]
    assert set(picture.data) == {"image/png", "text/plain"}


@pytest.mark.long
def test_a_failing_notebook_is_left_untouched(tmp_path, write_notebook, capsys):
    path = write_notebook(tmp_path / "a.ipynb", new_code_cell("print(1)"), new_code_cell("1 / 0"))
    before = path.read_bytes()
    assert refresh.main([str(path)]) == 1
    assert "ZeroDivisionError" in capsys.readouterr().err
    assert path.read_bytes() == before and list(tmp_path.iterdir()) == [path]


def test_a_missing_notebook_is_named(tmp_path, capsys):
    with pytest.raises(SystemExit):
        refresh.main([str(tmp_path / "b.ipynb")])
    assert "b.ipynb is not a notebook" in capsys.readouterr().err


@pytest.mark.long
def test_a_changed_result_is_named_with_the_text_that_quotes_it(tmp_path, write_notebook, capsys):
    def ran(source, printed, **metadata):
        outputs = [new_output("stream", text=printed)]
        return new_code_cell(source, outputs=outputs, execution_count=1, metadata=metadata)

    path = write_notebook(
        tmp_path / "a.ipynb",
        ran("print('same')", "same\n"),
        new_markdown_cell("Is it 40%?\nThere are 12 edges."),
        ran("print('Valley\\n12 edges, shortage 0.30')", "Valley\n12 edges, shortage 0.40\n"),
        new_markdown_cell("The shortage is $\\gamma = 0.4$.\nIt is not 0.45."),
        ran("print('2 s')", "1 s\n", tags=["timing", "nbval-ignore-output"]),
        new_code_cell("print('never run before')"),
    )
    assert refresh.main([str(path)]) == 0
    assert capsys.readouterr().out.splitlines()[1:-1] == [
        "  Cell [2]",
        "    was:  12 edges, shortage 0.40",
        "    now:  12 edges, shortage 0.30",
        "    text: Is it 40%?",
        "    text: The shortage is $\\gamma = 0.4$.",
        "Printed results changed in a.ipynb.",
    ]
    assert refresh.main([str(path)]) == 0
    assert "No stored result changed" in capsys.readouterr().out


def test_by_default_only_the_listed_notebooks_run(tmp_path, write_notebook, capsys, monkeypatch):
    listed = write_notebook(tmp_path / "notebooks/a.ipynb")
    monkeypatch.setattr(refresh, "ROOT", list_all(tmp_path))
    write_notebook(tmp_path / "notebooks/exam.ipynb")
    monkeypatch.setattr(refresh, "refresh", (ran := []).append)
    assert refresh.main([]) == 0 and ran == [listed]
    assert "does not list them:\n  notebooks/exam.ipynb" in capsys.readouterr().out
