from tests.rosters.conftest import small  # noqa: F401
