import pytest

pytest.register_assert_rewrite("tests.year.checks", "tests.year.marks", "tests.year.sheets")
