from playwright.sync_api import expect

from tests.accounts.test_provider import provider, provider_server  # noqa: F401
from tests.steps import link_for


def test_the_policy_stops_inline_script_and_lets_a_nurse_reach_the_provider(full, visit, violations, provider):  # noqa: F811
    page = visit("stranger", link_for(full.visitors["nurse"].account))
    with page.expect_console_message():
        page.evaluate("document.body.append(Object.assign(document.createElement('script'), {text: 'window.ran = 1'}))")
    assert page.evaluate("window.ran") is None
    assert "script-src" in violations.pop()

    # The provider's page names a style sheet on the internet, which must not be fetched.
    page.route(lambda url: not url.startswith(("http://localhost", "http://127.0.0.1")), lambda route: route.abort())
    page.get_by_role("button", name="Sign in with your hospital account").click()
    page.wait_for_url("**/oauth2/authorize?*")
    page.get_by_role("button", name="u-1").click()
    expect(page.locator(".top summary .desktop-only")).to_have_text("Ayu")
