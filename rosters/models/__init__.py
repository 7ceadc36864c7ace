from rosters.models.drafts import Draft, Edit
from rosters.models.readers import Feed, Visit
from rosters.models.solves import ACTIVE, Solve
from rosters.models.swaps import Swap
from rosters.models.versions import Version

__all__ = ["ACTIVE", "Draft", "Edit", "Feed", "Solve", "Swap", "Version", "Visit"]
