"""Audit actions in words. An action is "thing.verb", and any app may add its own."""

from calc.text import Text

WHOLE = {
    "account.signed_in": Text("サインイン", "Signed in"),
    "member.added": Text("メンバーの参加", "Member joined"),
    "member.removed": Text("メンバーの削除", "Member removed"),
    "member.role_changed": Text("役割の変更", "Role changed"),
}
THINGS = {
    "email": Text("メールアドレス", "Mail address"),
    "export": Text("出力ファイル", "Export"),
    "import": Text("取り込み", "Import"),
    "invitation": Text("招待", "Invitation"),
    "library": Text("組織のデータ", "Library entry"),
    "organization": Text("組織", "Organization"),
    "password": Text("パスワード", "Password"),
    "project": Text("プロジェクト", "Project"),
    "report": Text("報告書", "Report"),
    "revision": Text("報告書の版", "Revision"),
    "run": Text("計算", "Run"),
    "token": Text("API トークン", "API token"),
}
VERBS = {
    "cancelled": Text("中止", "cancelled"),
    "changed": Text("変更", "changed"),
    "created": Text("作成", "created"),
    "deleted": Text("削除", "deleted"),
    "downloaded": Text("ダウンロード", "downloaded"),
    "exported": Text("書き出し", "exported"),
    "imported": Text("取り込み", "imported"),
    "issued": Text("発行", "issued"),
    "renamed": Text("名称変更", "renamed"),
    "reset": Text("再設定", "reset"),
    "restored": Text("復元", "restored"),
    "revoked": Text("取り消し", "revoked"),
    "shared": Text("共有", "shared"),
    "started": Text("開始", "started"),
    "unshared": Text("共有解除", "no longer shared"),
}


def label(action: str) -> Text:
    thing, _, verb = action.partition(".")
    if thing in THINGS and verb in VERBS:
        return Text("{thing}の{verb}", "{thing} {verb}").format(thing=THINGS[thing], verb=VERBS[verb])
    return WHOLE.get(action, Text.of(action))
