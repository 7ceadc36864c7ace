"""Why a period cannot be staffed."""
