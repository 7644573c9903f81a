import pytest

from fiji_porosity.imagej.showing.results_tables import add_results


@pytest.mark.parametrize("count", [3, 150])
def test_rows_follow_the_users_and_leave_them_as_they_were(ij, count):
    ij.macro("""setResult("Area", 0, 12.5); setResult("Mine", 0, 7);
        setResult("Note", 0, "mine"); setResult("Unit", 0, "12");""")
    (theirs,) = ij.rows()
    rows = [
        {
            "Image": f"f{row // 70}",
            "Area": row / 8,
            "Gap": row % 2 or None,
            "Unit": "",
            "None": None,
        }
        for row in range(count)
    ]
    add_results(rows)
    add_results(rows)
    first, *ours = ij.rows()
    assert {name: cell for name, cell in first.items() if cell not in (None, "")} == theirs
    assert [{name: row[name] for name in rows[0]} for row in ours] == rows * 2
    assert {row[name] for row in ours for name in ("Mine", "Note")} <= {None, ""}
