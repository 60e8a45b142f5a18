"""Settings of Django REST framework and of the OpenAPI document."""

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["eia.accounts.authentication.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["eia.accounts.throttling.ApiThrottle"],
    "DEFAULT_PARSER_CLASSES": ["eia.api.parsing.JsonParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "eia.api.parsing.JsonUnlessSaid",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "eia.api.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "eia.api.errors.exception_handler",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "EIA Noise",
    "VERSION": "1",
    "DESCRIPTION": (
        "Noise and vibration prediction and report authoring. Send `Authorization: Token KEY`. "
        "Messages are Japanese unless `Accept-Language` asks for English. "
        "Components named `calc.*` are those of the project file and the results."
    ),
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "GET_LIB_DOC_EXCLUDES": "eia.api.base.undocumented_classes",
    "POSTPROCESSING_HOOKS": ["eia.api.components.add_calc_components"],
}
