import pytest


@pytest.fixture
def points(tmp_path):
    path = tmp_path / "points.csv"
    rows = "".join(f'{k / 4},=1+{k},"é, {k}"\n' for k in range(12))
    path.write_text(f"A,note,ne\n{rows}", encoding="utf-8")
    return path
