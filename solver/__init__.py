"""Rosters from cases, in plain Python. The names here are the public ones."""

from solver.checker import check
from solver.errors import InputError
from solver.files.cases import read_case
from solver.files.rosters import read_roster
from solver.result import SolverError
from solver.solving import solve

__all__ = ["InputError", "SolverError", "check", "read_case", "read_roster", "solve"]
