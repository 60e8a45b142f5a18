"""Adds to each operation of the OpenAPI document what `ApiView` does for all of them."""

from typing import Any

from drf_spectacular import openapi
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.utils import OpenApiParameter

from eia.api import idempotency
from eia.api.errors import ErrorSerializer

ERRORS = {
    400: "Bad input; `problems` says where and why.",
    401: "No valid token.",
    403: "The token's scope or its user's role does not allow this.",
    404: "There is no such object, or it is another organization's.",
    409: "The object is not in a state that allows this.",
    412: "The object has changed since the version in `If-Match`.",
    413: "The body is beyond the stated limits.",
    422: "The `Idempotency-Key` has been used for a different request.",
    428: "`If-Match` is required.",
    429: "Too many requests; wait for `Retry-After` seconds.",
}
_ALWAYS = (400, 401, 403, 404, 429)
_BY_METHOD = {"POST": (409, 413, 422), "PUT": (409, 413), "PATCH": (409, 413), "DELETE": (409,)}


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = "eia.accounts.authentication.TokenAuthentication"
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "apiKey", "in": "header", "name": "Authorization", "description": "`Token KEY`"}


class AutoSchema(openapi.AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        if self.method != "POST":
            return []
        description = "Sending the same request with the same key within 24 hours repeats the first answer."
        schema = {"type": "string", "pattern": idempotency.PATTERN}
        return [OpenApiParameter(idempotency.HEADER, schema, "header", description=description)]

    def get_tags(self) -> list[str]:
        tag = getattr(self.view, "tag", "")
        return [tag] if tag else super().get_tags()

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation = super().get_operation(*args, **kwargs)
        if operation is None:
            return None
        if "requestBody" in operation:
            operation["requestBody"]["required"] = True
        error = {"application/json": {"schema": self.resolve_serializer(ErrorSerializer(), "response").ref}}
        declared = getattr(getattr(self.view, self.method.lower()), "errors", ())
        for status in (*_ALWAYS, *_BY_METHOD.get(self.method, ()), *declared):
            operation["responses"].setdefault(str(status), {"description": ERRORS[status], "content": error})
        operation["responses"] = dict(sorted(operation["responses"].items()))
        return operation
