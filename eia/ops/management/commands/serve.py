import signal
import socket
import sys
from argparse import ArgumentParser
from contextlib import nullcontext
from typing import Any

from django.conf import settings

from calc.errors import InputError, Problem
from calc.text import Text
from eia.accounts import invitations
from eia.cli import DatabaseCommand
from eia.ops import pango
from eia.ops.supervisor import Supervisor

WEB_THREADS = 8
RUNNING = Text("EIA Noise を起動しました: {url}/", "EIA Noise is running at {url}/")
FIRST_ACCOUNT = Text(
    "最初のアカウントを作成するリンク（1 回限り有効）: {link}",
    "One-time link to create the first account: {link}",
)
CANNOT_LISTEN = Text(
    "{host}:{port} で待ち受けできません（{error}）。--port で別のポートを指定してください。",
    "Cannot listen on {host}:{port} ({error}). Choose another port with --port.",
)
NEEDS_URL = Text(
    "他のコンピューターから使うには、環境変数 EIA_URL にこのサイトのアドレスを設定してください。",
    "For other computers to use the site, set EIA_URL to its address.",
)


class Command(DatabaseCommand):
    help = "Migrate the database, then serve the site with a worker."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=int, default=8000, help="0 picks a free port")
        parser.add_argument("--no-worker", action="store_true", help="where workers run on their own")

    def handle(self, *args: Any, **options: Any) -> None:
        listener = _listen(options["host"], options["port"])
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        with nullcontext() if options["no_worker"] else Supervisor():
            server = _web_server(listener)
            self._greet(*listener.getsockname()[:2])
            server.run()

    def _greet(self, host: str, port: int) -> None:
        is_local = host in ("127.0.0.1", "::1")
        url = settings.PUBLIC_URL or f"http://{'[::1]' if host == '::1' else '127.0.0.1'}:{port}"
        if not pango.is_installed():
            self.stderr.write(str(pango.advice()))
        if not is_local and not settings.PUBLIC_URL:
            self.stderr.write(str(NEEDS_URL))
        self.stdout.write(str(RUNNING.format(url=url)))
        if invitations.needs_first_account():
            self.stdout.write(str(FIRST_ACCOUNT.format(link=url + invitations.first_account_path())))
        self.stdout.flush()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(Problem(CANNOT_LISTEN.format(host=host, port=port, error=cause))) from error


def _web_server(listener: socket.socket) -> Any:
    from django.urls import get_resolver
    from waitress import create_server

    from eia.wsgi import application

    # Load every view now: a fault shows at once, and the first visitor does not wait.
    get_resolver().check()
    proxy = {"trusted_proxy": settings.TRUSTED_PROXY, "trusted_proxy_headers": "x-forwarded-for"}
    return create_server(
        application,
        sockets=[listener],
        threads=WEB_THREADS,
        connection_limit=500,
        ident="eia",
        max_request_body_size=max(settings.MAX_UPLOAD_BYTES, settings.MAX_BODY_BYTES),
        url_scheme="https" if settings.PUBLIC_URL.startswith("https:") else "http",
        **(proxy if settings.TRUSTED_PROXY else {}),
    )
