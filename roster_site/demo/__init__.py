"""The sample hospital. All its staff are invented."""
