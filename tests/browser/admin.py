"""An admin who sets a ward up, and counts the steps that it takes."""

from tests.browser.steps import go_to


class Admin:
    """Counts each field that is filled and each click."""

    def __init__(self, page):
        self.page, self.steps = page, 0

    def press(self, name, role="button"):
        self.steps += 1
        self.page.get_by_role(role, name=name).first.click()

    def follow(self, name):
        self.press(name, "link")

    def go_to(self, *labels):
        self.steps += len(labels)
        go_to(self.page, *labels)

    def fill(self, label, value):
        self.steps += 1
        self.page.get_by_label(label, exact=True).fill(str(value))

    def choose(self, label, option):
        self.steps += 1
        self.page.get_by_label(label, exact=True).select_option(label=option)

    def tick(self, label, within=None):
        self.steps += 1
        scope = self.page.get_by_role("group", name=within) if within else self.page
        scope.get_by_label(label, exact=True).check()

    def unfold(self, summary):
        self.steps += 1
        self.page.locator("summary").get_by_text(summary, exact=True).click()

    def paste(self, rows):
        self.page.locator("textarea").fill("\n".join("\t".join(map(str, row)) for row in rows))
        self.page.locator("main button.primary").click()
        self.page.locator("button[name=confirm]").first.click()
        self.steps += 2

    def limit(self, name, kind, save, *, shift=None, tick=None, untick=None, **typed):
        self.follow(name)
        self.follow(kind)
        if shift:
            self.steps += 1
            self.page.locator("select[name=shifts]").select_option(label=shift)
        if tick:
            self.tick(tick)
        if untick:
            self.steps += 1
            self.page.get_by_label(untick, exact=True).uncheck()
        for field, value in typed.items():
            self.steps += 1
            self.page.locator(f"[name={field}]").fill(value)
        self.press(save)
