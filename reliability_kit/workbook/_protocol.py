"""What the runner shares with its kernels: above all, the variables that speak to a `Study`."""

NOTEBOOK_VARIABLE = "RELIABILITY_KIT_NOTEBOOK"
RESULT_VARIABLE = "RELIABILITY_KIT_RESULT"
# A file that the study makes as soon as it knows that its inputs are not the paper's.
NOT_PAPER_VARIABLE = "RELIABILITY_KIT_NOT_PAPER"
# The folder of a batch plan, from which the paths that it gives start.
BASE_VARIABLE = "RELIABILITY_KIT_BASE"
# A pickle of the parameters that papermill cannot write into a cell, such as a DataFrame.
OBJECTS_VARIABLE = "RELIABILITY_KIT_OBJECTS"
# A folder for tables and figures as they are made, if the runner has a core to spare for them.
AHEAD_VARIABLE = "RELIABILITY_KIT_AHEAD"
# New objects between searches for garbage. At Python's 700, these take a tenth of a report's time.
BETWEEN_COLLECTIONS = 50_000
