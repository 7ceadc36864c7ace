from tests.filling import open_form


def test_a_nurse_reports_sick_for_today_with_one_button(cast):
    nurse, url = cast.nurse, cast.nurse.url("report-sick")
    annual = cast.ward.leave_kinds.filter(is_planned=True).first()
    assert open_form(nurse, url).send(nurse, kind=annual.pk).context["form"].errors.keys() == {"kind"}
    for _twice in range(2):
        assert "is reported" in nurse.get(open_form(nurse, url).send(nurse).url).text
    entry, today = cast.nurses[1].leave.get(), cast.ward.today
    assert (entry.kind.name, entry.first_day, entry.last_day, entry.status) == ("Sickness", today, today, "asked")
    assert "reports absent" in cast.head.account.notices.get().title


def test_a_ward_with_no_kind_of_leave_for_sickness_asks_for_a_call(cast):
    cast.ward.leave_kinds.filter(is_planned=False).delete()
    page = cast.nurse.read("report-sick")
    assert "Ring the ward" in page and "Tell the ward" not in page
