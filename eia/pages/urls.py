from django.urls import URLPattern, path

from eia.pages.views import coefficients, objects, projects, reference, results, runs, sheets, sites, stores

app_name = "pages"

PROJECT = "projects/<uuid:project_id>/"
SITE = f"{PROJECT}conditions/sites/<uuid:site_id>/"
LIBRARY = "organizations/<uuid:organization_id>/library/"
RUN = "runs/<uuid:run_id>/"


def _lists(owner: str, names: str = "") -> list[URLPattern]:
    """The same pages serve the lists of a project, a site and a library. `names` starts their names."""
    prefix = f"{owner}<slug:key>/"
    return [
        path(prefix, objects.object_list, name=f"{names}list"),
        path(f"{prefix}new/", objects.add, name=f"{names}add"),
        path(f"{prefix}sheet/", sheets.sheet, name=f"{names}sheet"),
        path(f"{prefix}preview/", objects.preview, name=f"{names}preview"),
        path(f"{prefix}<uuid:item_id>/edit/", objects.edit, name=f"{names}edit"),
        path(f"{prefix}<uuid:item_id>/delete/", objects.delete, name=f"{names}delete"),
    ]


urlpatterns = [
    path("", projects.project_list, name="projects"),
    path("projects/new/", projects.new_project, name="new_project"),
    path("projects/new/proposals/", projects.proposals, name="proposals"),
    path("projects/import/", projects.import_project, name="import_project"),
    path(PROJECT, projects.project_overview, name="project"),
    path(f"{PROJECT}settings/", projects.project_settings, name="settings"),
    path(f"{PROJECT}project.json", projects.export_project, name="export_project"),
    path(f"{PROJECT}conditions/", sites.conditions, name="conditions"),
    path(f"{PROJECT}conditions/catalogues/", reference.project_catalogues, name="catalogues"),
    *_lists(f"{PROJECT}conditions/"),
    path(SITE, sites.site_page, name="site"),
    path(f"{SITE}cars/", stores.cars, name="cars"),
    path(f"{SITE}floors/", stores.floors, name="floors"),
    *_lists(SITE),
    path(f"{PROJECT}coefficients/", coefficients.coefficient_list, name="coefficients"),
    path(f"{PROJECT}coefficients/edit/", coefficients.edit_coefficient, name="coefficient"),
    path(f"{PROJECT}runs/", runs.run_list, name="runs"),
    path(f"{PROJECT}runs/estimate/", runs.estimate, name="estimate"),
    path(RUN, results.run_page, name="run"),
    path(f"{RUN}progress/", runs.progress, name="progress"),
    path(f"{RUN}cancel/", runs.cancel, name="cancel"),
    path(f"{RUN}map/", results.map_data, name="map"),
    path("conformance/", reference.conformance, name="conformance"),
    path("library/", reference.library, name="library"),
    path(f"{LIBRARY}catalogues/", reference.library_catalogues, name="library_catalogues"),
    path(f"{LIBRARY}coefficients/", coefficients.coefficient_list, name="library_coefficients"),
    path(f"{LIBRARY}coefficients/edit/", coefficients.edit_coefficient, name="library_coefficient"),
    *_lists(LIBRARY, "library_"),
]
