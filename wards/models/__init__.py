from wards.models.leave import Leave, LeaveKind, OwnEntitlement
from wards.models.limits import Limit
from wards.models.loans import Loan
from wards.models.nurses import Nurse, WardMove
from wards.models.owed import OwedKind, OwedOpening
from wards.models.people import FreeDay, Person
from wards.models.periods import CoverChange, Period
from wards.models.posts import Post
from wards.models.rules import Goal, Rule
from wards.models.shifts import Shift
from wards.models.ward import Holiday, Role, Ward

__all__ = [
    "CoverChange",
    "FreeDay",
    "Goal",
    "Holiday",
    "Leave",
    "LeaveKind",
    "Limit",
    "Loan",
    "Nurse",
    "OwedKind",
    "OwedOpening",
    "OwnEntitlement",
    "Period",
    "Person",
    "Post",
    "Role",
    "Rule",
    "Shift",
    "Ward",
    "WardMove",
]
