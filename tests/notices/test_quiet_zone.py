from django.urls import reverse

from wards.models import Ward


def test_quiet_hours_go_by_the_wards_clock_until_another_is_chosen(cast):
    Ward.objects.update(time_zone="Asia/Jakarta")
    url = reverse("notice-choices")
    for visitor in (cast.nurse, cast.admin):
        page = visitor.get(url).text
        assert '<option value="Asia/Jakarta" selected>' in page and "data-guess-time-zone" not in page
    cast.nurse.post(url, {"channel": "both", "quiet_from": "22:00", "quiet_until": "07:00", "time_zone": "UTC"})
    assert '<option value="UTC" selected>' in cast.nurse.get(url).text
