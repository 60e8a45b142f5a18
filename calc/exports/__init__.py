"""Results as files for Excel, GIS and CAD. Start at `calc.exports.files.export`."""
