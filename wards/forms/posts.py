"""Adding a ward's posts, many at once, and changing one."""

from typing import Any

from django import forms
from django.db.models import Max
from django.utils.translation import gettext as _

from core.guarding import Guarded
from solver.problem.calendar import HOLIDAY
from wards.models import Post, Ward
from wards.models.posts import MOST_POSTS
from wards.models.ward import WEEK_STARTS
from wards.rules.references import groups_of
from wards.rules.vocabulary import group_name

TERMS = ["shifts", "skill", "people", "weekdays"]


class PostTermsForm(forms.ModelForm):
    """What a post asks for, whatever it is called."""

    def __init__(self, data: Any, *, instance: Post) -> None:
        super().__init__(data, instance=instance)
        self.ward: Ward = instance.ward
        shifts = [(shift.code, shift.name) for shift in self.ward.shifts.all()]
        skills = [(group, group_name(group)) for group in groups_of(self.ward)]
        days = [*WEEK_STARTS.items(), (HOLIDAY, _("Holidays"))]
        boxes = forms.CheckboxSelectMultiple
        self.fields["shifts"] = forms.MultipleChoiceField(label=_("Shifts"), choices=shifts, widget=boxes)
        self.fields["weekdays"] = forms.MultipleChoiceField(
            label=_("Days"),
            choices=days,
            widget=boxes,
            help_text=_("A shift that needs no one and has no one, as at a weekend, has no posts anyway."),
        )
        self.fields["skill"] = forms.ChoiceField(
            label=_("Skill that it needs"),
            choices=[("", _("None: anyone may take it")), *skills],
            required=False,
            help_text="" if skills else _("Give people their roles and skills under Staff, and they are listed here."),
        )
        if not instance.pk:
            self.initial["shifts"] = [code for code, _name in shifts[:1]]

    def check_name_is_free(self, name: str, field: str) -> None:
        """Refuses a name that another post has on any of the same shifts."""
        shifts = set(self.cleaned_data.get("shifts", ()))
        for other in self.ward.posts.filter(is_retired=False).exclude(pk=self.instance.pk):
            if other.name.casefold() == name.casefold() and shifts.intersection(other.shifts):
                self.add_error(field, _("“%(name)s” is a post on that shift already.") % {"name": other})


class PostForm(Guarded, PostTermsForm):
    class Meta:
        model = Post
        fields = ["name", *TERMS]

    def clean(self) -> None:
        if name := self.cleaned_data.get("name"):
            self.check_name_is_free(name, "name")


class NewPostsForm(PostTermsForm):
    field_order = ["names", *TERMS]

    class Meta:
        model = Post
        fields = TERMS

    def __init__(self, data: Any, *, ward: Ward) -> None:
        super().__init__(data, instance=Post(ward=ward))
        self.fields["names"] = forms.CharField(
            label=_("Names"), help_text=_("One post on each line."), widget=forms.Textarea({"rows": 6})
        )
        self.order_fields(self.field_order)

    def clean_names(self) -> list[str]:
        names: dict[str, str] = {}
        for number, line in enumerate(self.cleaned_data["names"].splitlines(), start=1):
            if name := " ".join(line.split()):
                try:
                    Post._meta.get_field("name").run_validators(name)
                    if name.casefold() in names:
                        raise forms.ValidationError(_("“%(name)s” is there twice.") % {"name": name})
                except forms.ValidationError as error:
                    facts = {"number": number, "why": " ".join(error.messages)}
                    raise forms.ValidationError(_("Line %(number)s: %(why)s") % facts) from None
                names[name.casefold()] = name
        if len(names) + self.ward.posts.filter(is_retired=False).count() > MOST_POSTS:
            raise forms.ValidationError(_("A ward can have at most %(most)s posts.") % {"most": MOST_POSTS})
        return list(names.values())

    def clean(self) -> None:
        for name in self.cleaned_data.get("names", ()):
            self.check_name_is_free(name, "names")

    def add_posts(self) -> list[Post]:
        last = self.ward.posts.aggregate(last=Max("order"))["last"] or 0
        terms = {name: self.cleaned_data[name] for name in TERMS}
        named = enumerate(self.cleaned_data["names"], start=last + 1)
        return [self.ward.posts.create(name=name, order=order, **terms) for order, name in named]
