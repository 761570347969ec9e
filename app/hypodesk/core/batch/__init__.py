"""Long jobs in chunks, on local processes or on a Dask cluster, resumed after an interruption."""

from hypodesk.core.batch.delivery import after_any_drag
from hypodesk.core.batch.portable import Portable
from hypodesk.core.batch.progress import job_progress, terminal_progress
from hypodesk.core.batch.running import Finished, Placement, run_batch
from hypodesk.core.batch.work import Batch, BatchError, Failure

__all__ = [
    "Batch",
    "BatchError",
    "Failure",
    "Finished",
    "Placement",
    "Portable",
    "after_any_drag",
    "job_progress",
    "run_batch",
    "terminal_progress",
]
