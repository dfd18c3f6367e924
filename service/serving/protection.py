"""What a server needs to stand in public: security headers, and a path prefix behind a proxy."""

import os
import re
from collections.abc import Callable, Iterable
from typing import Any

from flask import Flask, Response


def url_prefix() -> str:
    """With a slash at each end."""
    prefix = os.environ.get("EPIFAN_URL_PREFIX", "").strip("/")
    if not re.fullmatch(r"[\w./~-]*", prefix, re.ASCII):
        raise SystemExit(f"epifan: EPIFAN_URL_PREFIX must be a plain path such as /epifan, not “{prefix}”.")
    return f"/{prefix}/" if prefix else "/"


def accept_prefix(server: Flask, prefix: str) -> None:
    """A proxy may or may not strip the prefix, and both work."""
    inner, bare = server.wsgi_app, prefix.rstrip("/")

    def application(environ: dict[str, Any], start_response: Any) -> Any:
        if bare and f"{environ['PATH_INFO']}/".startswith(prefix):
            if environ["PATH_INFO"] == bare:
                query = environ.get("QUERY_STRING")
                return Response(status=308, headers={"Location": prefix + (f"?{query}" if query else "")})(
                    environ, start_response
                )
            environ["PATH_INFO"] = environ["PATH_INFO"].removeprefix(bare)
        return inner(environ, start_response)

    server.wsgi_app = application  # type: ignore[method-assign]


def embed_origins() -> list[str]:
    """The sites that may show Epifan in a frame."""
    origins = os.environ.get("EPIFAN_EMBED_ORIGINS", "").replace(",", " ").split()
    for origin in origins:
        if not re.fullmatch(r"\*|https?://[\w.*-]+(:\d+)?/?", origin, re.ASCII):
            raise SystemExit(
                f"epifan: EPIFAN_EMBED_ORIGINS must list origins such as https://example.edu, not “{origin}”."
            )
    return origins


def add_security_headers(server: Flask, script_hashes: Callable[[], Iterable[str]]) -> None:
    """Dash adds its last inline script at the first request, so the hashes are asked for only then."""
    embedders = embed_origins()
    policy = {
        "default-src": ["'self'"],
        "script-src": ["'self'", "HASHES"],
        "style-src": ["'self'", "'unsafe-inline'"],  # Dash and Plotly write styles as they run
        "img-src": ["'self'", "data:", "blob:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'self'", *embedders],
    }
    written = "; ".join(f"{name} {' '.join(sources)}" for name, sources in policy.items())
    headers = {
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "no-referrer",
        "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
    } | ({} if embedders else {"X-Frame-Options": "SAMEORIGIN"})

    @server.after_request
    def protect(response: Response) -> Response:
        response.headers.update(headers)
        response.headers["Content-Security-Policy"] = written.replace("HASHES", " ".join(script_hashes()), 1)
        return response
