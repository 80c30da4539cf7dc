"""Times are hours throughout the kit."""

from datetime import timedelta

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
YEAR = 8760  # 365 days
