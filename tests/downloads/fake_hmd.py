"""A stand-in for the HMD and the HFD: the documented protocol and layout, made-up data."""

from functools import cache

from downloads.country import fertility, history
from downloads.loopback import PASSWORD, USERNAME, Answer, Server, redirect

LOGIN_PAGE = """<!DOCTYPE html><form method="post"><input name="Email">
<input type="password" name="Password">
<input value='t&amp;1' type="hidden" name="__RequestVerificationToken"></form>"""
_PLACES = {
    "NLD": "Netherlands",
    "DEUTNP": "Germany",
    "DEUTW": "West Germany",
    "DEUTE": "East Germany",
}
_TITLES = {
    "Population": "Population size (1-year)",
    "Deaths_1x1": "Deaths (period 1x1)",
    "Exposures_1x1": "Exposure to risk (period 1x1)",
    "Births": "Births (1-year)",
    "birthsRR": "Live births",
    "exposRR": "Female population exposure",
    "asfrRR": "Period fertility rates",
}


def _hmd_rows(item, accounts):
    """The file's own columns, then its rows for one year."""
    if item == "Births":
        girls, boys = accounts.births.sum(axis=1)
        yield from ("Female  Male  Total", f"{girls}  {boys}  {girls + boys}")
    elif item.endswith("RR"):
        column, values = {
            "birthsRR": ("Total", accounts.births.sum(axis=0)),
            "exposRR": ("Exposure", accounts.exposure[0]),
            "asfrRR": ("ASFR", fertility(accounts)),
        }[item]
        ends = {} if item == "exposRR" else {12: "-", 55: "+"}
        yield f"Age  {column}"
        yield from (f"{age}{ends.get(age, '')}  {values[age]:.5f}" for age in range(12, 56))
    else:
        counts = {"P": accounts.start, "D": accounts.deaths, "E": accounts.exposure}[item[0]]
        yield "Age  Female  Male  Total"
        for age, (f, m) in zip([*range(110), "110+"], counts.T, strict=True):
            yield f"{age}  {f:.2f}  {m:.2f}  {f + m:.2f}"


@cache
def hmd_table(code: str, item: str) -> str:
    title = f"{_PLACES[code]}, {_TITLES[item]}"
    if item.endswith("RR"):
        title += " by calendar year and age (Lexis squares, age in completed years (ACY))"
        title += "\nLast modified: 25/04/2025"
    else:
        title += "\tLast modified: 01 Aug 2025;  Methods Protocol: v6 (2017)\n"
    lines = []
    for year, accounts in history(1).items():
        columns, *rows = _hmd_rows(item, accounts)
        lines += [f"  {year}  {row}" for row in rows]
    return "\n".join([title, f"  Year  {columns}", *lines, ""])


def serve_hmd(server: Server) -> None:
    """Both sites. The HFD's password is the HMD's, reversed."""

    def login(request, site):
        password = PASSWORD if site == "hmd" else PASSWORD[::-1]
        expected = {"Email": USERNAME, "Password": password, "__RequestVerificationToken": "t&1"}
        if request.fields == expected and f"form={site}" in request.headers.get("Cookie", ""):
            return redirect(f"/{site}/", **{"Set-Cookie": f"session={site}; Path=/"})
        return Answer(LOGIN_PAGE, headers={"Set-Cookie": f"form={site}; Path=/"})

    def document(request, site, code, item):
        if f"session={site}" not in request.headers.get("Cookie", ""):
            return redirect(f"/{site}/Account/Login?ReturnUrl=x")
        return Answer(hmd_table(code, item)) if code in _PLACES else Answer(status=404)

    def country(request):
        code = request.fields["cntr"]
        link = f'<a href="/File/GetDocument/Files\\{code}\\{{}}\\{code}asfrRR.txt">rates</a>'
        return Answer(f"<html>{link.format(20190204)}{link.format(20250425)}</html>")

    server.route(r"^/h.d/$", Answer("<html>Welcome</html>"))
    server.route(r"^/(h.d)/Account/Login$", login)
    server.route(r"^/(hmd)/File/GetDocument/hmd\.v6/(\w+)/STATS/(\w+)\.txt$", document)
    server.route(r"^/(hfd)/File/GetDocument/Files/(\w+)/20250425/\2(\w+)\.txt$", document)
    server.route(r"^/hfd/Country/Country$", country)
