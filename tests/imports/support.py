from django.core.files.uploadedfile import SimpleUploadedFile

from tests.readers.support import as_csv


def uploads(content):
    named = content if isinstance(content, dict) else {"表.csv": content}
    texts = {name: as_csv(each) if isinstance(each, list) else each for name, each in named.items()}
    return [
        SimpleUploadedFile(name, each.encode() if isinstance(each, str) else each)
        for name, each in texts.items()
    ]


class Imports:
    """The API of one project's imports."""

    def __init__(self, api, project):
        self.api, self.path = api, f"/api/v1/projects/{project.id}/imports/"

    def start(self, kind, content, status=202, **fields):
        response = self.api.client.post(
            self.path, {"kind": kind, "file": uploads(content), **fields}, format="multipart"
        )
        assert response.status_code == status, response.content.decode()
        return response.json()

    def get(self, record, below=""):
        return self.api.get(f"{self.path}{record['id']}/{below}")

    def change(self, record, status=200, **body):
        return self.api.patch(f"{self.path}{record['id']}/", status, body)

    def apply(self, record, status=200, **body):
        return self.api.post(f"{self.path}{record['id']}/apply/", status, body)

    def do(self, kind, content, **fields):
        record = self.start(kind, content, **fields)
        assert record["status"] == "ready", record
        return self.apply(record)
