from rosters.models.drafts import Draft, Edit
from rosters.models.jobs import ACTIVE, Job
from rosters.models.questions import Question
from rosters.models.readers import Feed, Visit
from rosters.models.solves import Solve
from rosters.models.swaps import Swap
from rosters.models.versions import Version

__all__ = ["ACTIVE", "Draft", "Edit", "Feed", "Job", "Question", "Solve", "Swap", "Version", "Visit"]
