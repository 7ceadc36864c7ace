from django import template

from accounts.models import Account
from pages.navigation import Navigation, in_hospital, in_ward
from wards.access import WardRequest

register = template.Library()


@register.simple_tag
def ward_navigation(request: WardRequest, section: str) -> Navigation:
    return Navigation(in_ward(request), section)


@register.simple_tag
def hospital_navigation(account: Account, section: str) -> Navigation:
    return Navigation(in_hospital(account), section)
