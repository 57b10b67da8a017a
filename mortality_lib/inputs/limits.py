"""How much the readers accept. Each limit is far above real use."""

MEGABYTE = 1024 * 1024
LARGEST_FILE = 50 * MEGABYTE
LARGEST_UNPACKED_WORKBOOK = 300 * MEGABYTE
MOST_ROWS = 1_000_000
MOST_COLUMNS = 1_000
MOST_CELLS = 20_000_000
OLDEST_AGE = 600
# Title lines and the header come on top of MOST_ROWS, and are looked for in this many rows.
HEADER_ROWS = 100
