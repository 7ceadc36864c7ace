from django.urls import include, path

from wards.views import leave, people, periods, rules, staff, ward

in_ward = [
    path("", ward.ward, name="ward"),
    path("settings/", ward.settings, name="settings"),
    path("remove/", ward.remove_ward, name="remove-ward"),
    path("holidays/", ward.holidays, name="holidays"),
    path("holidays/toggle/", ward.toggle_holiday, name="toggle-holiday"),
    path("nurses/", staff.nurses, name="nurses"),
    path("nurses/new/", staff.edit_nurse, name="add-nurse"),
    path("nurses/<int:nurse_id>/", staff.edit_nurse, name="nurse"),
    path("nurses/<int:nurse_id>/remove/", staff.remove_nurse, name="remove-nurse"),
    path("nurses/<int:nurse_id>/invite/", people.invite_nurse, name="invite-nurse"),
    path("shifts/", staff.shifts, name="shifts"),
    path("shifts/new/", staff.edit_shift, name="add-shift"),
    path("shifts/<int:shift_id>/", staff.edit_shift, name="shift"),
    path("shifts/<int:shift_id>/remove/", staff.remove_shift, name="remove-shift"),
    path("people/", people.people, name="people"),
    path("people/new/", people.edit_access, name="invite"),
    path("people/link/", people.link, name="link"),
    path("people/<int:account_id>/", people.edit_access, name="access"),
    path("people/<int:account_id>/link/", people.new_link, name="new-link"),
    path("rules/", rules.rules, name="rules"),
    path("rules/new/<slug:kind>/", rules.edit_rule, name="add-rule"),
    path("rules/<int:rule_id>/", rules.edit_rule, name="rule"),
    path("rules/<int:rule_id>/force/", rules.set_force, name="set-force"),
    path("rules/<int:rule_id>/remove/", rules.remove_rule, name="remove-rule"),
    path("goals/new/", rules.add_goal, name="add-goal"),
    path("goals/<int:goal_id>/remove/", rules.remove_goal, name="remove-goal"),
    path("leave/", leave.leave, name="leave"),
    path("leave/<int:leave_id>/decide/", leave.decide, name="decide-leave"),
    path("leave/kinds/new/", leave.edit_kind, name="add-leave-kind"),
    path("leave/kinds/<int:kind_id>/", leave.edit_kind, name="leave-kind"),
    path("periods/new/", periods.open_period, name="open-period"),
    path("periods/<int:period_id>/edit/", periods.edit_period, name="edit-period"),
    path("periods/<int:period_id>/remove/", periods.remove_period, name="remove-period"),
    path("periods/<int:period_id>/cover/", periods.cover, name="cover"),
    path("periods/<int:period_id>/cover/<int:change_id>/undo/", periods.undo_cover_change, name="undo-cover-change"),
]

urlpatterns = [
    path("", ward.home, name="home"),
    path("wards/new/", ward.presets, name="presets"),
    path("wards/new/<slug:key>/", ward.set_up, name="set-up"),
    path("wards/<int:ward_id>/", include(in_ward)),
]
