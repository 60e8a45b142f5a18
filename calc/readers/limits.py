"""How much a file may hold. Each limit lies above what assessors bring and is checked before the work."""

MEGABYTE = 1 << 20

FILE_BYTES = 1024 * MEGABYTE
DOCUMENT_BYTES = 100 * MEGABYTE  # formats that are parsed whole: GeoJSON, DXF, xls
UNPACKED_BYTES = 2048 * MEGABYTE
WORKBOOK_UNPACKED_BYTES = 512 * MEGABYTE
PACKING = 200  # how many times smaller than its content a zip of over 50 MB may be
ZIP_MEMBERS = 5_000
ZIP_DEPTH = 2
BLOCK_DEPTH = 16  # DXF

LINE_CHARACTERS = 100_000
COLUMNS = 1_000
TABLE_ROWS = 100_000
LOG_ROWS = 10_000_000
LOG_DAYS = 400

FEATURES = 200_000
RASTER_CELLS = 50_000_000
TERRAIN_CELLS = 1_000_000

QUESTIONS = 200
LISTED = 200  # skipped rows and assumptions that are named one by one
