"""Reading a request's body."""

from typing import Any

from rest_framework import negotiation, parsers

from eia.projects import limits


class JsonParser(parsers.BaseParser):
    media_type = "application/json"

    def parse(self, stream: Any, media_type: str | None = None, parser_context: Any = None) -> Any:
        limits.check_size(int(parser_context["request"].META.get("CONTENT_LENGTH") or 0))
        return limits.read_json(stream)


class JsonUnlessSaid(negotiation.DefaultContentNegotiation):
    """A body of no known type goes to the view's first parser, and `Accept` never refuses a request."""

    def select_parser(self, request: Any, parsers: Any) -> Any:
        return super().select_parser(request, parsers) or parsers[0]

    def select_renderer(self, request: Any, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type
