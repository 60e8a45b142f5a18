"""Buildings, lines, zones and terrain from GIS and CAD files."""
