from datetime import date

from django.urls import URLPattern, URLResolver, include, path, register_converter

from pages.call_outs import own as own_call_outs
from pages.call_outs import ward as call_outs
from pages.changes import absences, attention, leave, second_duties, sharing, swaps
from pages.hours import hours, owed, upgraded
from pages.my_shifts import own, shifts
from pages.outlook import health, outlook
from pages.planning import cover as ward_cover
from pages.planning import days, drafts, files, leaders, notes, periods, solves, waivers
from pages.posts import board, listing
from pages.publishing import corrections, versions
from pages.questions import questions, trials
from pages.rotations import design, rotation, turns
from pages.today import cover, sickness, today


class DateConverter:
    regex = r"\d{4}-\d\d-\d\d"
    to_python = staticmethod(date.fromisoformat)
    to_url = staticmethod(str)


register_converter(DateConverter, "date")

in_draft = [
    path("", drafts.draft, name="draft"),
    path("grid/", drafts.grid, name="grid"),
    path("edit/", drafts.edit, name="edit"),
    path("take-in/", drafts.take_in, name="take-in"),
    path("set-aside/", drafts.set_aside, name="set-aside"),
    path("take-up/", questions.take_up, name="take-up"),
    path("progress/", solves.progress, name="progress"),
    path("stop/", solves.stop, name="stop"),
    path("gaps/", absences.gap_list, name="gaps"),
    path("gaps/fill/", absences.fill_gap, name="fill-gap"),
    path("repair/", absences.repair, name="repair"),
    path("in-charge/<date:when>/", leaders.leaders, name="draft-leaders"),
    path("posts/", board.draft_by_post, name="draft-by-post"),
    path("thin/", outlook.thin, name="thin"),
    path("standby/", questions.ask_for_standby, name="standby"),
    path("publish/", versions.publish, name="publish"),
    path("health/", health.health, name="draft-health"),
    path("roster.csv", files.roster_file, name="roster-file"),
    path("case.json", files.case_file, name="case-file"),
]

in_version = [
    path("", versions.version, name="version"),
    path("restore/", versions.restore, name="restore"),
    path("health/", health.health, {"published": True}, name="version-health"),
    path("roster.csv", files.roster_file, {"published": True}, name="version-roster-file"),
    path("case.json", files.case_file, {"published": True}, name="version-case-file"),
]

in_question = [
    path("", questions.question, name="question"),
    path("stop/", questions.stop, name="stop-question"),
    path("longer/", questions.look_longer, name="look-longer"),
    path("grant/", questions.grant_wish, name="grant-wish"),
    path("fix/", questions.take_fix, name="take-fix"),
    path("use/", design.use_design, name="use-design"),
    path("target/", questions.set_target, name="set-target"),
]

in_period: list[URLPattern | URLResolver] = [
    path("cover/", ward_cover.period_cover, name="cover"),
    path("cover/<int:change_id>/undo/", ward_cover.undo_cover_change, name="undo-cover-change"),
    path("", periods.period, name="period"),
    path("history/", periods.history, name="history"),
    path("history/<int:nurse_id>/", periods.type_history, name="type-history"),
    path("exceptions/<int:waiver_id>/undo/", waivers.undo_waiver, name="undo-waiver"),
    path("change/", drafts.change, name="change"),
    path("rosters/", solves.make_roster, name="make-roster"),
    path("rosters/<int:number>/", include(in_draft)),
    path("versions/<int:number>/", include(in_version)),
    path("tightness/", outlook.tightness, name="tightness-in"),
    path("ask/<slug:kind_name>/", questions.ask, name="ask"),
    path("why-not/", questions.ask_why_not, name="why-not"),
    path("need/", questions.ask_for_need, name="need-in"),
    path("targets/", questions.ask, {"kind_name": "targets"}, name="targets"),
    path("alternatives/", questions.ask, {"kind_name": "alternatives"}, name="alternatives"),
    path("questions/<int:question_id>/", include(in_question)),
    path("hours/<int:nurse_id>/", hours.hours_account, name="hours-account"),
    path("hours/<int:nurse_id>/adjust/", hours.adjust, name="adjust-hours"),
    path("adjustments/<int:adjustment_id>/remove/", hours.remove_adjustment, name="remove-adjustment"),
    path("close/", hours.close, name="close-period"),
    path("hours/upgraded/accept/", upgraded.accept, name="accept-upgraded-hours"),
    path("in-charge/<date:when>/", leaders.leaders, name="leaders"),
    path("posts/", board.by_post, name="by-post"),
    path("settle/", attention.settle, name="settle"),
    path("call-volunteers/", versions.call_volunteers, name="call-volunteers"),
    path("volunteer/", swaps.volunteer, name="volunteer"),
    path("my-shifts/", shifts.my_shifts, name="my-shifts-in"),
    path("published/", shifts.ward_roster, name="ward-roster-in"),
]

in_vacancy = [
    path("", cover.find_cover, name="find-cover"),
    path("chain/", cover.find_chain, name="find-chain"),
    path("call/", cover.note_call, name="note-call"),
    path("ask/", cover.ask_everyone, name="ask-everyone"),
    path("book/", cover.book, name="book-cover"),
    path("second/<int:nurse_id>/", second_duties.confirm, name="book-second-duty"),
]

in_today: list[URLPattern | URLResolver] = [
    path("", today.today, name="today"),
    path("print/<date:when>/", today.print_day, name="print-day"),
    path("in-charge/", today.let_charge_take_calls, name="charge-takes-calls"),
    path("sick/", sickness.who_is_sick, name="who-is-sick"),
    path("sick/<int:duty_id>/", sickness.how_long, name="how-long"),
    path("absences/<int:leave_id>/accept/", sickness.accept_report, name="accept-report"),
    path("absences/<int:leave_id>/undo/", sickness.undo, name="undo-sick-call"),
    path("cover/<date:when>/<int:shift_id>/", include(in_vacancy)),
]

in_ward: list[URLPattern | URLResolver] = [
    path("today/", include(in_today)),
    path("cover/", ward_cover.usual_cover, name="usual-cover"),
    path("periods/", periods.periods, name="periods"),
    path("periods/<int:period_id>/", include(in_period)),
    path("correct/<slug:what>/<int:record_id>/", corrections.correct, name="correct"),
    path("posts/", listing.posts, name="posts"),
    path("posts/<int:post_id>/", listing.edit_post, name="post"),
    path("posts/<int:post_id>/move/", listing.move_post, name="move-post"),
    path("posts/<int:post_id>/retire/", listing.retire_post, name="retire-post"),
    path("owed/", owed.owed_days, name="owed-days"),
    path("owed/<int:owed_id>/", owed.owed_kind, name="owed-kind"),
    path("owed/<int:owed_id>/remove/", owed.remove_owed_kind, name="remove-owed-kind"),
    path("hours/upgraded/", upgraded.upgraded_hours, name="upgraded-hours"),
    path("notes/<date:when>/", notes.note, name="note"),
    path("times/<date:when>/", days.own_times, name="own-times"),
    path("second-duty/<date:when>/", days.second_duty, name="second-duty"),
    path("absence/", absences.mark_absent, name="mark-absent"),
    path("published/", shifts.ward_roster, name="ward-roster"),
    path("my-shifts/", shifts.my_shifts, name="my-shifts"),
    path("my-shifts/<date:when>/", shifts.my_day, name="my-day"),
    path("my-shifts/<date:when>/offer/", swaps.offer, name="offer-swap"),
    path("my-shifts/<date:when>/ways/", swaps.other_ways, name="other-ways"),
    path("my-shifts/<date:when>/why-not/", questions.ask_own_why_not, name="own-why-not"),
    path("tightness/", outlook.tightness, name="tightness"),
    path("fairness/", outlook.fairness, name="fairness"),
    path("need/", questions.ask_for_need, name="need"),
    path("rules/costs/", questions.ask_about_rules, name="rule-costs"),
    path("leave/", leave.leave, name="leave"),
    path("leave/sick/", leave.report_sick, name="report-sick"),
    path("leave/<int:leave_id>/", leave.edit_leave, name="edit-leave"),
    path("leave/<int:leave_id>/decide/", leave.decide, name="decide-leave"),
    path("leave/answers/", questions.leave_answers, name="leave-answers"),
    path("leave/weeks/", questions.ask_for_easy_weeks, name="easy-weeks"),
    path("leave/<int:leave_id>/cost/", questions.ask_about_leave, name="leave-cost"),
    path("goals/try/", trials.try_goals, name="try-goals"),
    path("goals/suggest/", trials.suggest_targets, name="suggest-targets"),
    path("rules/new/<slug:kind>/try/", trials.try_rule, name="try-new-rule"),
    path("rules/<int:rule_id>/try/", trials.try_rule, name="try-rule"),
    path("calendar/", shifts.calendar, name="calendar"),
    path("loans/", sharing.page, name="loans"),
    path("loans/<int:loan_id>/answer/", sharing.answer_loan, name="answer-loan"),
    path("loans/<int:loan_id>/give-back/", sharing.give_shifts_back, name="give-shifts-back"),
    path("open-shifts/share/", sharing.share_now, name="share-now"),
    path("open-shifts/agency/", sharing.hire, name="hire"),
    path("open-shifts/plan/", sharing.fill_the_gaps, name="fill-the-gaps"),
    path("open-shifts/plan/ask/", sharing.ask_as_planned, name="ask-as-planned"),
    path("rotation/", rotation.rotation, name="rotation"),
    path("rotation/design/", design.design_rotation, name="design-rotation"),
    path("rotation/end/", rotation.end_rotation, name="end-rotation"),
    path("turns/", turns.turns, name="turns"),
    path("turns/save/", turns.save_turns, name="save-turns"),
    path("call-outs/", call_outs.ward_call_outs, name="call-outs"),
    path("call-outs/in/<int:on_call_id>/", call_outs.enter_call_out, name="enter-call-out"),
    path("call-outs/<int:call_out_id>/", call_outs.call_out_page, name="call-out"),
    path("call-outs/<int:call_out_id>/decide/", call_outs.decide, name="decide-call-out"),
    path("swaps/", swaps.swaps, name="swaps"),
    path("swaps/<int:swap_id>/", swaps.swap, name="swap"),
    path("swaps/<int:swap_id>/answer/", swaps.answer, name="answer-swap"),
]

urlpatterns = [
    path("calendar/<slug:token>.ics", shifts.feed, name="feed"),
    path("my-shifts/", own.own_shifts, name="own-shifts"),
    path("my-shifts/take/", own.take, name="take-open-shift"),
    path("my-shifts/withdraw/", own.withdraw, name="withdraw-offer"),
    path("my-shifts/give-back/", own.give_back, name="give-back"),
    path("my-shifts/free/", own.free_day, name="free-day"),
    path("my-shifts/on-call/<int:on_call_id>/", own_call_outs.log_call_out, name="own-call-outs"),
    path("my-shifts/call-outs/<int:call_out_id>/", own_call_outs.own_call_out, name="own-call-out"),
    path("my-shifts/calendar/", own.own_calendar, name="own-calendar"),
    path("wards/import/", files.import_case, name="import-case"),
    path("wards/<int:ward_id>/", include(in_ward)),
]
