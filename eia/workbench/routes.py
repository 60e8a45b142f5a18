"""The JSON routes that the API offers to tokens and the workbench's own pages to a signed-in browser."""

from eia.api.base import ApiView
from eia.workbench.api import backgrounds, plan

PROJECT = "projects/<uuid:project_id>/"
BACKGROUND = "backgrounds/<uuid:background_id>/"

PLAN_ROUTES: dict[str, tuple[str, type[ApiView]]] = {
    "plan": ("", plan.Plan),
    "edits": ("edits/", plan.Edits),
    "drafts": ("drafts/", plan.Drafts),
    "ground": ("ground/", plan.Ground),
    "levels": ("levels/", plan.Levels),
    "contours": ("contours/", plan.Contours),
    "scene": ("scene/", plan.Scene),
    "backgrounds": ("backgrounds/", backgrounds.Backgrounds),
    "background": (BACKGROUND, backgrounds.OneBackground),
    "image": (f"{BACKGROUND}image/", backgrounds.BackgroundImage),
}
