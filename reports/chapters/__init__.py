"""The drafted text, tables and figures. One builder serves every kind of assessment."""
