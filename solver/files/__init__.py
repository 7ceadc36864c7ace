"""Cases and rosters as files."""
