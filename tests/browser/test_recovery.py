"""The machine's transitions, one by one. They need no page."""

from contextlib import closing

from explorer.app.parts.assets import RECOVERY, asset

USUAL = dict(line=None, kernel=None, seconds=0, mendable=True, shown=False, mayReload=True)
TRANSITIONS = [
    ("loading", dict(seconds=29.5, kernel="alive"), "loading"),
    ("loading", dict(seconds=30), "stalled"),
    ("loading", dict(line="silent"), "loading"),
    ("loading", dict(line="behind"), "lost"),
    ("loading", dict(shown=True), "live"),
    ("loading", dict(kernel="gone"), "reloading"),
    ("loading", dict(kernel="gone", mayReload=False), "failed"),
    ("loading", dict(kernel="forbidden"), "forbidden"),
    ("stalled", dict(seconds=999), "stalled"),  # a reload would show the browser's error page
    ("stalled", dict(kernel="alive"), "reloading"),
    ("stalled", dict(shown=True), "live"),
    ("live", dict(line="open"), "live"),
    ("live", dict(line="silent"), "lost"),
    ("lost", dict(line="behind", seconds=999), "lost"),
    ("lost", dict(line="behind", kernel="alive"), "reconnecting"),
    ("lost", dict(line="behind", kernel="alive", mendable=False), "reloading"),
    ("lost", dict(line="behind", kernel="gone"), "reloading"),
    ("lost", dict(line="behind", kernel="gone", hidden=True), "lost"),
    ("lost", dict(line="silent", kernel="busy"), "busy"),
    ("busy", dict(line="silent", kernel="busy", seconds=999), "busy"),
    ("busy", dict(line="open", kernel="busy"), "live"),
    ("reconnecting", dict(line="silent", kernel="alive", seconds=29.5), "reconnecting"),
    ("reconnecting", dict(line="silent", kernel="alive", seconds=30), "reloading"),
    ("reconnecting", dict(line="behind"), "lost"),
    ("leaving", dict(line="ended", kernel="gone", shown=True), "leaving"),
    ("leaving", dict(line="ended", shown=True, seconds=30), "lost"),
    ("failed", dict(kernel="gone", seconds=999), "failed"),
]


def test_each_state_leads_where_it_should(browser):
    with closing(browser.new_page()) as page:
        page.add_script_tag(content=asset(RECOVERY))
        for state, facts, following in TRANSITIONS:
            found = page.evaluate("given => nextForDashboard(...given)", [state, USUAL | facts])
            assert found == following, (state, facts)
