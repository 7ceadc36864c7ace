"""The ward's list of posts, under Settings."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core.language import all_of
from publishing.posts import keep_all_posts
from solver.problem.calendar import HOLIDAY
from wards.access import WardRequest, for_admins
from wards.forms.posts import NewPostsForm, PostForm
from wards.models import Post
from wards.models.posts import every_day
from wards.models.ward import WEEK_STARTS
from wards.rules.vocabulary import group_name
from wards.views.common import done, posted, ward_url

NAMES_TOLD = 8


@for_admins
def posts(request: WardRequest) -> HttpResponse:
    ward = request.ward
    form = NewPostsForm(posted(request), ward=ward)
    if form.is_valid():
        names = all_of(map(str, form.add_posts()), NAMES_TOLD)
        keep_all_posts(ward, request.user)
        return done(request, _("Saved: %(name)s.") % {"name": names}, "posts")
    shift_names = dict(ward.shifts.values_list("code", "name"))
    listed = list(ward.posts.filter(is_retired=False))
    rows = [
        (post, terms_in_words(post, shift_names), above) for above, post in zip([None, *listed], listed, strict=False)
    ]
    return render(request, "pages/posts/list.html", {"form": form, "rows": rows})


def terms_in_words(post: Post, shift_names: dict[str, str]) -> str:
    parts = [all_of(name for code, name in shift_names.items() if code in post.shifts)]
    if set(post.weekdays) != set(every_day()):
        days = WEEK_STARTS | {HOLIDAY: _("Holidays")}
        parts.append(", ".join(str(name) for day, name in days.items() if day in post.weekdays))
    if post.skill:
        parts.append(_("needs %(skill)s") % {"skill": group_name(post.skill)})
    if post.people > 1:
        parts.append(_("takes %(number)s") % {"number": post.people})
    return " · ".join(filter(None, parts))


def post_in_use(request: WardRequest, post_id: int) -> Post:
    return get_object_or_404(request.ward.posts, pk=post_id, is_retired=False)


@for_admins
def edit_post(request: WardRequest, post_id: int) -> HttpResponse:
    post = post_in_use(request, post_id)
    title, form = post.name, PostForm(posted(request), instance=post)
    if form.is_valid():
        form.save()
        keep_all_posts(request.ward, request.user)
        return done(request, _("Saved: %(name)s.") % {"name": post}, "posts")
    removal = {
        "url": ward_url(request, "retire-post", post.pk),
        "label": _("Retire"),
        "question": _("Take this post off the shifts to come? Past days keep it."),
    }
    context = {"form": form, "title": title, "back": ward_url(request, "posts"), "removal": removal}
    return render(request, "form_page.html", context | {"section": "posts"})


@for_admins
@require_POST
def move_post(request: WardRequest, post_id: int) -> HttpResponse:
    """Puts a post just above the one that `above` names, so that a second click does nothing more."""
    post = post_in_use(request, post_id)
    others = list(request.ward.posts.exclude(pk=post.pk))
    keys = [str(each.pk) for each in others]
    if (above := request.POST.get("above")) in keys:
        others.insert(keys.index(above), post)
        for order, each in enumerate(others, start=1):
            each.order = order
        Post.objects.bulk_update(others, ["order"])
    return done(request, _("Saved: %(name)s.") % {"name": post}, "posts")


@for_admins
@require_POST
def retire_post(request: WardRequest, post_id: int) -> HttpResponse:
    post = get_object_or_404(request.ward.posts, pk=post_id)
    post.is_retired = True
    post.save(update_fields=["is_retired"])
    keep_all_posts(request.ward, request.user)
    return done(request, _("%(name)s is retired. Past days keep it.") % {"name": post}, "posts")
