"""What a browser would send for a piece of HTML."""

import lxml.html


def controls(html):
    found = {}
    tree = lxml.html.fromstring(str(html))
    for control in tree.xpath("//*[@name][not(ancestor::template or ancestor::fieldset[@disabled])]"):
        name = control.get("name")
        if control.tag == "select":
            found[name] = (control.xpath("option[@selected]") or control.xpath("option"))[0].get("value")
        elif control.tag == "textarea":
            found[name] = (control.text or "").removeprefix("\n").replace("\n", "\r\n")
        elif control.tag == "input" and (control.get("type") not in ("checkbox", "radio") or control.checked):
            found[name] = control.get("value", "")
    return found


def text(html):
    content = html.content.decode() if hasattr(html, "content") else str(html)
    return " ".join(lxml.html.fromstring(content).text_content().split())


def submit(client, url, changes=(), **options):
    """Open the form at `url`, change some controls, and send it."""
    return client.post(url, controls(client.get(url).content.decode()) | dict(changes), **options)
