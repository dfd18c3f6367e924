"""The page at /join. It does without Dash and Plotly, since a whole hall loads it at once over one network."""

from string import Template

from flask import Blueprint, Response

from components.frame import scripts
from components.frame.bundles import STYLES, Bundles
from service.settings import most_rooms

_SCRIPT = "pages/classroom/phone.js"
_PAGE = Template("""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex">
<title>Join a class · Epifan</title>
<link rel="icon" href="${root}assets/icon.svg">
<script src="$early"></script>
<link rel="stylesheet" href="$styles">
$modules
</head>
<body>
<noscript>Epifan needs JavaScript to follow a class.</noscript>
<header class="phone-top"><a href="$root">Epifan</a><span class="room"></span></header>
<main class="phone">$content</main>
<div id="toast" role="status"></div>
</body>
</html>""")
_TURNED_OFF = "<h1>Classes are turned off</h1><p>Whoever runs this server can turn them on with EPIFAN_ROOMS.</p>"


def phone_routes(root: str, bundles: Bundles) -> Blueprint:
    modules = [
        f'<link rel="modulepreload" href="{root}{bundles.address(path)}">' for path in scripts.with_imports([_SCRIPT])
    ]
    modules.append(f'<script type="module" src="{root}{bundles.address(_SCRIPT)}"></script>')
    is_on = most_rooms() > 0
    page = _PAGE.substitute(
        root=root,
        early=root + bundles.address("assets/scripts/early.js"),
        styles=root + bundles.address(STYLES),
        modules="\n".join(modules) if is_on else "",
        content="" if is_on else _TURNED_OFF,
    )
    routes = Blueprint("phone", __name__)

    @routes.get("/join", strict_slashes=False)
    @routes.get("/join/<path:_code>")
    def join(_code: str = "") -> Response:
        """The script reads the code, so the page is the same for every one."""
        return Response(page, mimetype="text/html", headers={"Cache-Control": "no-cache"})

    return routes
