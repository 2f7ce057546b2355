"""What a user does on the page. Each step waits for the page to have answered it."""

import csv
import io
import re
from contextlib import contextmanager, suppress

from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

PATIENCE = 120_000
"""Milliseconds. Only a failing test waits so long."""
expect.set_options(timeout=PATIENCE)
_HEADER_PIXELS = 35
_STILL = "*, ::before, ::after { animation: none !important; transition: none !important }"
"""Drawing whatever moves would take much of the tests' time."""
_GLANCE, _CLICK_PATIENCE = 50, 2000
_BEFORE_ENTER = 500
"""Milliseconds. A busy browser's grid drops an edit if Enter follows the last key at once."""


class User:
    def __init__(self, page, address):
        self.page, self.drawings = page, 0
        page.set_default_timeout(PATIENCE)
        page.on("websocket", lambda socket: socket.on("framereceived", self._heard))
        page.goto(address)
        page.add_style_tag(content=_STILL)
        expect(self.button("Optimise")).to_be_visible()
        self.settle()

    def _heard(self, frame):
        """Count the whole drawings. One that starts a task is cut short, and followed by another."""
        message = ForwardMsg.FromString(frame)
        if message.WhichOneof("type") == "script_finished":
            self.drawings += message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY

    def settle(self):
        app = self.page.get_by_test_id("stApp")
        self.page.wait_for_timeout(_GLANCE)
        expect(app).to_have_attribute("data-test-script-state", "notRunning")

    @contextmanager
    def answered(self):
        self.settle()
        before = self.drawings
        yield
        for _ in range(PATIENCE // _GLANCE):
            if self.drawings > before:
                return self.settle()
            self.page.wait_for_timeout(_GLANCE)
        raise TimeoutError("the page did not answer")

    def named(self, selector, name):
        """Plain selectors, as looking for roles takes the browser several times as long."""
        exactly = re.compile(f"^{re.escape(name)}$")
        return self.page.locator(selector, has_text=exactly).locator("visible=true").first

    def button(self, name):
        return self.named("button:not([role=tab])", name)

    def heading(self, name):
        return self.named("h2", name)

    def field(self, name):
        label = self.page.locator("label", has_text=re.compile(f"^{re.escape(name)}$"))
        kinds = ", ".join(
            f"[data-testid=st{kind}]" for kind in ("TextInput", "Selectbox", "MultiSelect")
        )
        return self.page.locator(kinds, has=label).locator("input").locator("visible=true").first

    def text(self, text):
        return self.page.get_by_text(text).locator("visible=true").first

    def sees(self, text):
        expect(self.text(text)).to_be_visible()
        self.settle()

    def boxes(self, kind):
        """Those in sight: Success, Error, Warning or Info."""
        return self.page.get_by_test_id(f"stAlertContent{kind}").locator("visible=true")

    def figure(self):
        return self.page.get_by_test_id("stMetricValue").locator("visible=true").first

    def tab(self, name):
        self.named("[role=tab]", name).click()
        expect(self.named("[role=tab]", name)).to_have_attribute("aria-selected", "true")

    def unfold(self, name):
        """A script slides it open, which no style can stop. A click on what still moves may miss."""
        self.text(name).click()
        self.page.wait_for_function(
            """name => [...document.querySelectorAll("details[open]")].some(
                box => box.innerText.includes(name) && !box.style.overflow
            )""",
            arg=name,
        )

    def press(self, name):
        with self.answered():
            self.button(name).click()

    def run(self, name):
        """Press a button that starts a task, and wait for its end."""
        self.press(name)
        expect(self.button("Optimise")).to_be_enabled()
        self.settle()

    def type(self, name, text):
        with self.answered():
            self.field(name).fill(text)
            self.page.keyboard.press("Enter")

    def options(self, box):
        """Open a list to pick from."""
        self.field(box).click()
        expect(self.page.locator("[role=option]").first).to_be_visible()
        return self.page.locator("[role=option]")

    def pick(self, box, option):
        with self.answered():
            options = self.options(box)
            self.page.keyboard.press("Control+A")
            self.page.keyboard.insert_text(option)
            options.filter(has_text=option).first.click()

    def add(self, box, option):
        """To a field that takes several, whose list then stays open."""
        self.pick(box, option)
        self.page.keyboard.press("Escape")

    def example(self, name):
        self.pick("Start from an example", name)
        expect(self.heading(name)).to_be_visible()

    def upload(self, label, *files):
        area = self.page.get_by_test_id("stFileUploader").filter(has_text=label)
        with self.answered():
            area.locator("input[type=file]").set_input_files(files)

    def download(self, what):
        with self.page.expect_download() as download:
            self.button(f"Download {what}").click()
        return download.value.path().read_bytes()

    def rows(self, what):
        return list(csv.DictReader(io.StringIO(self.download(what).decode("utf-8-sig"))))

    def grid(self, holding):
        """The first in sight with this text. A grid is drawn, but keeps a table for screen readers."""
        grids = self.page.get_by_test_id("stDataFrame").locator("visible=true")
        return grids.filter(has_text=holding).first

    def go_to_cell(self, grid, row, column):
        """Click in the first column, and walk from there, since the others' widths vary."""
        grid.scroll_into_view_if_needed()
        selected, first = grid.locator("td[aria-selected=true]"), "td[aria-selected=true][id$='-0']"
        for _ in range(
            PATIENCE // _CLICK_PATIENCE
        ):  # A grid that has just come into sight ignores clicks.
            grid.click(position={"x": 60, "y": _HEADER_PIXELS + 15})
            with suppress(AssertionError):
                expect(grid.locator(first)).to_have_count(1, timeout=_CLICK_PATIENCE)
                break
        for key in ["ArrowDown"] * row + ["ArrowRight"] * column:
            before = selected.get_attribute("id")
            self.page.keyboard.press(key)
            expect(selected).not_to_have_attribute("id", before)
        self.settle()

    def type_in_cell(self, grid, row, column, text):
        self.go_to_cell(grid, row, column)
        self.page.keyboard.press("Enter")
        editor = self.page.locator("#portal").locator("input, textarea")
        expect(editor).to_be_focused()
        with self.answered():
            self.page.keyboard.press("Control+A")
            self.page.keyboard.type(text, delay=20)
            self.page.wait_for_timeout(_BEFORE_ENTER)
            self.page.keyboard.press("Enter")
