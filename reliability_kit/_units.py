"""Times are hours throughout the kit."""

from datetime import timedelta

HOUR = timedelta(hours=1)
YEAR = 8760  # 365 days
