"""Weekends and holidays that groups take in turn, and groups that have a weekend of their own."""
