"""The plan editor as a person works it, in Chromium."""

import re

from playwright.sync_api import expect

LAPTOP = {"width": 1366, "height": 768}


class Plan:
    def __init__(self, page, project_id, query=""):
        self.page = page
        page.set_viewport_size(LAPTOP)
        page.goto(f"/projects/{project_id}/plan/{query}")
        self.settled()

    def settled(self):
        expect(self.page.locator("#plan")).not_to_have_attribute("aria-busy", "true")

    def saving(self):
        """Around an action that stores an edit."""
        return self.page.expect_response(lambda answer: answer.url.endswith("/edits/"))

    def tool(self, name):
        self.page.locator("#toolbox").get_by_role("button", name=name, exact=True).click()

    def tab(self, name):
        self.page.locator(".panel-tabs").get_by_role("button", name=name).click()

    def choose(self, name):
        self.tab("一覧")
        self.page.locator("#object-list").get_by_role("button", name=name, exact=True).click()
        expect(self.field("name")).to_have_value(name)

    def field(self, name):
        return self.page.locator(f'#properties [name="{name}"]')

    def apply(self):
        with self.page.expect_response(
            lambda answer: "/properties/" in answer.url and answer.request.method == "POST"
        ):
            self.page.get_by_role("button", name="適用").click()
        self.settled()

    def type(self, *places):
        """An empty entry ends a line."""
        for place in places:
            self.page.get_by_label("座標入力").fill(place)
            self.page.keyboard.press("Enter")

    def pixel(self, x, y):
        """Where a place is on the screen, worked out from the coordinates shown under the pointer."""
        box = self.page.locator("#map").bounding_box()
        left, right = round(box["x"] + 60), round(box["x"] + box["width"] - 10)
        top, bottom = round(box["y"] + 10), round(box["y"] + box["height"] - 40)
        seen = []
        for corner in ((left, bottom), (right, top)):
            self.page.mouse.move(*corner)
            seen.append(
                [
                    float(number)
                    for number in re.findall(r"-?[\d.]+", self.page.locator("#pointer").inner_text())
                ]
            )
        (west, south), (east, north) = seen
        return left + (x - west) / (east - west) * (right - left), bottom - (y - south) / (north - south) * (
            bottom - top
        )

    def click(self, x, y):
        self.page.mouse.click(*self.pixel(x, y))

    def drag(self, start, end):
        start, end = self.pixel(*start), self.pixel(*end)
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=3)
        with self.saving():
            self.page.mouse.up()
        self.settled()
