"""Who is answered, and with what. Every request goes to the test's own server."""

import re

from quakecalc.live.server import STATIC
from support.commands import BARE


def test_only_the_loopback_names_are_answered(serve):
    served = serve(BARE)
    for host in (f"127.0.0.1:{served.port}", f"localhost:{served.port}", "localhost:9000"):
        assert served.ask("/results.json", Host=host).status == 200
    for host in ("other.example", f"localhost.other.example:{served.port}", "127.0.0.1.other.example", ""):
        assert [served.ask(address, Host=host).status for address in ("/", "/results.json")] == [403, 403]


def test_another_site_can_link_to_the_page_but_can_neither_read_nor_build(serve):
    served = serve(BARE)
    for origin in ("http://other.example", "null", f"http://127.0.0.1:{served.port + 1}"):
        assert served.ask("/results.json", Origin=origin).status == 403
        assert served.ask("/build", "POST", Origin=origin).status == 403
    assert served.ask("/build", "POST").status == 403
    assert served.ask("/build", Origin=served.origin).status == 405
    for site in ("cross-site", "same-site"):
        assert served.ask("/results.json", Sec_Fetch_Site=site, Sec_Fetch_Dest="script").status == 403
        assert served.ask("/", Sec_Fetch_Site=site, Sec_Fetch_Dest="iframe").status == 403
        assert served.ask("/", Sec_Fetch_Site=site, Sec_Fetch_Dest="document").status == 200
    assert not served.state()["pdf"]["running"]
    assert served.ask("/results.json", Origin=served.origin, Sec_Fetch_Site="same-origin").status == 200


def test_nothing_is_served_but_the_pages_own_files_and_the_outputs(serve):
    served = serve(BARE)
    for address in ("/hut.yaml", "/kick.txt", "/static/", "/static/../server.py", "/static/%2e%2e/server.py"):
        assert served.ask(address).status == 404
    assert served.ask("/report.pdf?variant=../hut.yaml").status == 404
    for address in ("modes/0", "modes/2", "mechanism", "elements/99.json", "colours.json?field=none"):
        assert served.drawn(address).status == 404


def test_the_page_needs_nothing_from_elsewhere_and_may_load_nothing_from_there(serve):
    served = serve(BARE)
    page = served.ask("/")
    named = set(re.findall(r'(?:src|href)="([^"]+)"', page.body.decode()))
    for script in STATIC.glob("*.js"):
        text = script.read_text("utf-8")
        named |= {f"/static/{name.removeprefix('./')}" for name in re.findall(r' from "([^"]+)";', text)}
        assert not re.search(r"innerHTML|outerHTML|insertAdjacentHTML|document\.write|srcdoc", text)
    assert "/static/three/three.min.js" in named and all(served.ask(address).status == 200 for address in named)
    assert served.ask("/static/page.js").headers.get_content_type() == "text/javascript"
    assert b"MIT License" in served.ask("/static/three/LICENSE").body
    sources = {word for rule in page.headers["content-security-policy"].split(";") for word in rule.split()[1:]}
    assert sources == {"'none'", "'self'"} and served.ask("/results.json").headers["cache-control"] == "no-store"
