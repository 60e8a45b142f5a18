class Api:
    """Calls the API in JSON and holds each answer to a status: `api.post("projects/", 201, file)`."""

    def __init__(self, client):
        self.client = client

    def __getattr__(self, method):
        def call(path, status=200, body=None, **headers):
            send = getattr(self.client, method)
            options = {} if body is None else {"data": body, "format": "json"}
            named = {name.replace("_", "-"): value for name, value in headers.items()}
            self.last = send(
                path if path.startswith(("/", "http")) else f"/api/v1/{path}", headers=named, **options
            )
            assert self.last.status_code == status, self.last.getvalue().decode()
            return self.last.json() if status not in (204, 304) else None

        return call
