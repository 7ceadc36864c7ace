"""What a hospital admin sets up across wards: shared staff, the bank, nursing managers and tokens."""

from itertools import islice

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Count, Prefetch, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.invitations import LIFETIME, create_account
from accounts.models import Account
from core.alphabet import alphabetical
from core.dates import span
from hospital import linking
from hospital.api.tokens import issue
from hospital.forms import ChoiceOfNurseForm, ClearanceForm, LinkForm, ManagerForm, MoveForm, TokenForm
from hospital.models import Token
from hospital.views.common import across_wards, with_link
from wards.access import SignedInRequest
from wards.leave.matching import MatchingForm
from wards.models import Nurse, Person, Role
from wards.people import memberships, moving
from wards.people.likely_pairs import likely_pairs
from wards.views.common import posted

MOST_PAIRS = 50
WITH_MEMBERSHIPS = Prefetch("memberships", Nurse.objects.select_related("ward"))


@across_wards
def shared_staff(request: SignedInRequest) -> HttpResponse:
    form, choice = LinkForm(posted(request)), ChoiceOfNurseForm(request.GET or None)
    if choice.is_valid():
        return redirect("move-nurse" if "move" in request.GET else "clearance", choice.cleaned_data["nurse"].pk)
    if form.is_valid():
        person = linking.link(form.cleaned_data["one"], form.cleaned_data["other"])
        messages.success(request, _("%(name)s is now one person in these wards.") % {"name": person})
        for warning in linking.warnings(person):
            messages.warning(request, warning)
        return redirect("shared-staff")
    own = Count("memberships", filter=Q(memberships__source=""))
    several = Person.objects.annotate(count=Count("memberships"), own=own)
    context = {
        "form": form,
        "choice": choice,
        "pairs": list(islice(likely_pairs(), MOST_PAIRS)),
        "people": sorted(several.filter(count__gt=1, own__gt=0).prefetch_related(WITH_MEMBERSHIPS), key=alphabetical),
    }
    return render(request, "hospital/shared_staff.html", context)


@across_wards
@require_POST
def unlink(request: SignedInRequest, nurse_id: int) -> HttpResponse:
    membership = get_object_or_404(Nurse.objects.own(), pk=nurse_id)
    if any(not other.is_guest or other.source == Nurse.Source.BANK for other in membership.other_memberships):
        if membership.person.phone:
            messages.warning(request, _("The phone number is erased, since it may be either one's. Enter it again."))
        memberships.unlink(membership)
    facts = {"name": membership, "ward": membership.ward}
    messages.success(request, _("%(name)s of %(ward)s is now a person apart.") % facts)
    return redirect("shared-staff")


@across_wards
def move_nurse(request: SignedInRequest, nurse_id: int) -> HttpResponse:
    movable = Nurse.objects.filter(Q(source="") | Q(source=Nurse.Source.BANK), is_erased=False)
    nurse = get_object_or_404(movable, pk=nurse_id)
    form, back = MoveForm(posted(request), nurse), "bank" if nurse.is_guest else "shared-staff"
    if form.is_valid():
        transfer = form.transfer
        try:
            joined = transfer.known_membership if transfer.is_done else moving.move(transfer, request.user)
        except ValidationError as error:
            form.add_error(None, error)
        else:
            facts = {"name": nurse, "ward": transfer.ward, "day": span(transfer.first_day, transfer.first_day)}
            messages.success(request, _("%(name)s is on the staff of %(ward)s from %(day)s.") % facts)
            for warning in moving.left_behind(nurse, joined) if transfer.left and joined else ():
                messages.warning(request, warning)
            return redirect("nurses", transfer.ward.pk)
    title = _("Take %(name)s onto a ward's staff") if nurse.is_guest else _("Move %(name)s to another ward")
    page = {"title": title % {"name": nurse}, "back": reverse(back), "section": back}
    return render(request, "hospital/move.html", {"form": form, "nurse": nurse, **page})


@across_wards
def leave_kinds(request: SignedInRequest) -> HttpResponse:
    form = MatchingForm(posted(request))
    if form.is_valid():
        form.save()
        messages.success(request, _("Saved: %(name)s.") % {"name": _("Kinds of leave")})
        return redirect("shared-staff")
    page = {"title": _("Kinds of leave"), "back": reverse("shared-staff"), "section": "shared-staff"}
    return render(request, "hospital/leave_kinds.html", {"form": form, **page})


@across_wards
def bank(request: SignedInRequest) -> HttpResponse:
    people = Person.objects.filter(is_bank=True, memberships__isnull=False).distinct().select_related("account")
    people = people.prefetch_related(WITH_MEMBERSHIPS)
    return render(request, "hospital/bank.html", {"people": sorted(people, key=alphabetical)})


@across_wards
def clearance(request: SignedInRequest, nurse_id: int | None = None) -> HttpResponse:
    nurse = get_object_or_404(Nurse.objects.exclude(source=Nurse.Source.AGENCY), pk=nurse_id) if nurse_id else None
    form = ClearanceForm(posted(request), nurse)
    back = "bank" if not nurse or nurse.person.is_bank else "shared-staff"
    if form.is_valid():
        messages.success(request, _("Saved: %(name)s.") % {"name": form.save()})
        return redirect(back)
    title = _("Where %(name)s can take open shifts") % {"name": nurse} if nurse else _("Add a bank nurse")
    page = {"title": title, "back": reverse(back), "section": back}
    return render(request, "hospital/form_page.html", {"form": form, **page})


@across_wards
@require_POST
def invite_to_bank(request: SignedInRequest, nurse_id: int) -> HttpResponse:
    membership = get_object_or_404(Nurse, pk=nurse_id, person__is_bank=True)
    account = membership.reader or create_account(membership.name)
    memberships.give_account(membership, account)
    return with_link(request, account, "bank")


@across_wards
def managers(request: SignedInRequest) -> HttpResponse:
    access_levels = Role.objects.filter(kind=Role.Kind.MANAGER).select_related("ward")
    overseen = Prefetch("access_levels", access_levels, "overseen")
    accounts = Account.objects.filter(pk__in=access_levels.values("account")).prefetch_related(overseen)
    return render(request, "hospital/managers.html", {"accounts": accounts})


@across_wards
def manager(request: SignedInRequest, account_id: int | None = None) -> HttpResponse:
    account = get_object_or_404(Account, pk=account_id, is_erased=False) if account_id else None
    form = ManagerForm(posted(request), account)
    if form.is_valid():
        saved = form.save()
        if not form.account:
            return with_link(request, saved, "managers")
        messages.success(request, _("The access of %(account)s is saved.") % {"account": saved})
        return redirect("managers")
    page = {"title": account or _("Add a nursing manager"), "back": reverse("managers"), "section": "managers"}
    return render(request, "hospital/form_page.html", {"form": form, **page})


@across_wards
def link(request: SignedInRequest) -> HttpResponse:
    if "link" not in request.session:
        return redirect("bank")
    return render(request, "wards/link.html", {"link": request.session.pop("link"), "days": LIFETIME.days})


@across_wards
def tokens(request: SignedInRequest) -> HttpResponse:
    """Lists the tokens, and issues one. Its secret is in the answer to the POST alone, so no session stores it."""
    form, secret = TokenForm(posted(request)), ""
    if form.is_valid():
        secret, form = issue(form.instance, form.cleaned_data["wards"], request.user), TokenForm()
    context = {"form": form, "secret": secret, "tokens": Token.objects.prefetch_related("wards").reverse()}
    return render(request, "hospital/tokens.html", context)


@across_wards
@require_POST
def revoke(request: SignedInRequest, token_id: int) -> HttpResponse:
    token = get_object_or_404(Token, pk=token_id)
    token.is_revoked = True
    token.save(update_fields=["is_revoked"])
    messages.success(request, _("%(name)s no longer works.") % {"name": token})
    return redirect("tokens")
