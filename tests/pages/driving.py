"""What an assessor does in the browser, for the browser tests and the guide's screenshots."""

PASTE = """text => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def paste(page, rows):
    """Paste a range as Excel copies it."""
    page.evaluate(PASTE, "".join("\t".join(map(str, row)) + "\r\n" for row in rows))


def follow(page, *names):
    for name in names:
        page.get_by_role("link", name=name, exact=True).first.click()
        page.wait_for_load_state()


def open_list(page, name):
    page.locator(".side-nav").get_by_role("link", name=name).first.click()
    page.wait_for_load_state()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()
    page.wait_for_load_state()


def add(page, kind=None):
    if kind:
        page.locator("summary", has_text="追加").click()
    follow(page, kind or "追加")


def fill(page, entries):
    """Type into the controls of a schema form, by their names. A select takes its option's label."""
    for name, value in entries.items():
        control = page.locator(f'[name="{name}"]:not([type=hidden])')
        if value is True:
            control.check()
        elif control.evaluate("control => control.tagName") == "SELECT":
            control.select_option(label=value)
        else:
            control.fill(str(value))


def save(page, entries=None):
    fill(page, entries or {})
    with page.expect_navigation():
        press(page, "保存")


def cell(page, x, y):
    return page.locator(f'#sheet tbody td[data-x="{x}"][data-y="{y}"]')


def start_project(page, name, project_type, without=()):
    page.goto("/")
    follow(page, "新しいプロジェクト")
    page.get_by_label("事業の名称").fill(name)
    page.get_by_label(project_type).check()
    page.locator("[name=proposal]").first.wait_for()
    for proposal in without:
        page.get_by_label(proposal).uncheck()


def run(page):
    follow(page, "計算と結果")
    page.get_by_text("計算時間の目安").wait_for()
    press(page, "計算を開始")
    page.get_by_role("heading", name="の結果").wait_for()


def show_map(page):
    page.locator(".map").scroll_into_view_if_needed()
    page.locator(".map .heatmaplayer image").wait_for()
