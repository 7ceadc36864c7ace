"""Rosters, sheets and hours on their way out: on paper, as PDF, and as spreadsheets."""
