"""What an empty list tells the assessor to do next, and the other ways to fill it."""

from urllib.parse import urlencode

from django.urls import reverse

from calc.text import Text
from eia.pages.listings import Listing, ProjectListing
from eia.pages.navigation import Link

LISTS = {
    "layouts": Text(
        "幅員や高さを入力するだけで、発生源・遮音壁・予測地点をまとめて配置します。",
        "Give widths and heights, and the sources, barriers and receivers are placed for you.",
    ),
    "sources": Text(
        "騒音や振動の発生源を登録します。予測断面が作る発生源は、ここに登録する必要はありません。",
        "Enter what makes the noise or vibration. Those that a cross-section makes need no entry here.",
    ),
    "receivers": Text(
        "レベルを予測する地点です。地域の類型や区域を入力すると、基準値と比べます。",
        "Where levels are predicted. With an area type or a zone, they are compared with the limit.",
    ),
    "barriers": Text("壁の天端を、座標と標高で入力します。", "Give the top edge of a wall by its coordinates."),
    "buildings": Text("建物は音を遮り、面的評価の対象にもなります。", "Buildings screen sound, and their dwellings can be counted."),
    "grids": Text("範囲と格子間隔を決めると、平面の分布図を描きます。", "Give an area and a spacing to get a contour map."),
    "section_grids": Text("断面線を決めると、距離と高さの分布図を描きます。", "Give a line to get a map of distance by height."),
    "dwelling_sections": Text(
        "道路の区間を決めると、沿道の住居等の戸数と環境基準の達成状況を集計します。建物も登録してください。",
        "Give a stretch of road to count its dwellings against the standard. The site needs buildings too.",
    ),
    "traffic_counts": Text(
        "方向別の交通量を、時間交通量か日交通量で登録します。道路の車線から名称で参照します。",
        "Enter each direction's traffic, by hour or as a daily volume. A road's lanes refer to it by name.",
    ),
    "standards": Text(
        "都道府県や市が定める規制基準と時間区分を登録し、予測箇所の設定の「適用する基準」で選びます。",
        "Enter the limits and time bands of a prefecture or city, then choose them in a site's settings.",
    ),
    "machine_types": Text("内蔵のカタログにない建設機械やユニットを登録します。", "Add machines and work units that the built-in catalogue lacks."),
    "materials": Text("内蔵のカタログにない材料を登録します。", "Add materials that the built-in catalogue lacks."),
}  # fmt: skip
IMPORTS = {
    "traffic_counts": "traffic", "sources": "sources", "receivers": "receivers", "buildings": "buildings",
    "barriers": "barriers", "elevation_grids": "terrain",
}  # fmt: skip


def helpers(listing: Listing) -> list[Link]:
    if not isinstance(listing, ProjectListing) or not listing.can_write:
        return []
    project, site, links = listing.project, listing.site, []
    if site and listing.key == "receivers":
        url = reverse("pages:floors", args=[project.id, site.id])
        links.append(Link(Text("階別の予測地点", "Receivers by floor"), url))
    if site and listing.key == "sources" and site.data["assessment"] == "store":
        url = reverse("pages:cars", args=[project.id, site.id])
        links.append(Link(Text("来店台数の算定", "Cars a day"), url))
    if listing.key in IMPORTS:
        query = urlencode({"kind": IMPORTS[listing.key]} | ({"site": site.name} if site else {}))
        links.append(
            Link(
                Text("ファイルから取り込む", "Import a file"),
                f"{reverse('imports:start', args=[project.id])}?{query}",
            )
        )
    return links
