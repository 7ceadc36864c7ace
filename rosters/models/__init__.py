from rosters.models.approvals import Approval
from rosters.models.attention import AttentionList
from rosters.models.call_outs import CallOut
from rosters.models.calls import Call
from rosters.models.drafts import Draft, Edit
from rosters.models.duties import Duty, RosterRow
from rosters.models.hours import Adjustment, Closing, Correction, PlannedBalances, Recount, ReplacedHours
from rosters.models.jobs import ACTIVE, Job
from rosters.models.notes import Note
from rosters.models.openings import OpenShift
from rosters.models.plans import GapPlan
from rosters.models.postings import Posting
from rosters.models.questions import Question
from rosters.models.readers import Feed, Visit
from rosters.models.solves import Solve
from rosters.models.stamps import Stamp
from rosters.models.swaps import Swap
from rosters.models.versions import Version
from rosters.models.waivers import Waiver

__all__ = [
    "ACTIVE",
    "Adjustment",
    "Approval",
    "AttentionList",
    "Call",
    "CallOut",
    "Closing",
    "Correction",
    "Draft",
    "Duty",
    "Edit",
    "Feed",
    "GapPlan",
    "Job",
    "Note",
    "OpenShift",
    "PlannedBalances",
    "Posting",
    "Question",
    "Recount",
    "ReplacedHours",
    "RosterRow",
    "Solve",
    "Stamp",
    "Swap",
    "Version",
    "Visit",
    "Waiver",
]
