"""A pool on Dask distributed. Workbooks travel as bytes, so the workers need no shared disk."""

import logging
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from importlib import metadata
from itertools import islice
from typing import Any

from xlsolve.core.faults import InvalidInput, SystemFault
from xlsolve.core.version import __version__
from xlsolve.running.batch.processes import DIED

_CONNECTING = 10
"""Seconds to wait for the scheduler."""
_PATIENCE = 30
"""Seconds to wait while the scheduler has no worker."""


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError as error:
            text = (
                'In the folder of xlsolve, run: pip install ".[cluster]". With pipx: pipx inject xlsolve distributed.'
            )
            raise InvalidInput(
                f"--scheduler needs Dask, which comes with the extra xlsolve[cluster]. {text}"
            ) from error
        for name in ("distributed", "distributed.client"):  # Dask gives each a level of its own.
            logging.getLogger(name).setLevel(logging.CRITICAL)
        warnings.filterwarnings("ignore", "Sending large graph")
        self._dask, self._address = distributed, address
        try:
            self._client = distributed.Client(address, timeout=_CONNECTING)  # Dask's `wait` needs a default one.
        except (OSError, ValueError) as error:
            raise SystemFault(f"No Dask scheduler answers at {address}. Start one, or check the address.") from error
        try:
            self.workers = self._await_workers()
            self._check_versions()
        except BaseException:
            self.close()
            raise

    def map(self, function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[tuple[int, Any]]:
        """Dask itself gives a dead worker's item to another, until it has killed several."""
        waiting, pending = enumerate(items), dict[Any, int]()
        while True:
            for position, item in islice(waiting, 3 * self.workers - len(pending)):
                # Inside a partial, the item is not searched for Dask's own collections.
                pending[self._client.submit(partial(function, item), pure=False)] = position
            if not pending:
                return
            try:
                done = self._dask.wait(list(pending), timeout=2, return_when="FIRST_COMPLETED").done
            except TimeoutError:
                self._await_workers()
                continue
            except Exception as error:
                raise self._lost() from error
            for future in done:
                try:
                    result = future.result(timeout=_PATIENCE)
                except TimeoutError:  # Its worker died holding the result, which is being computed again.
                    continue
                except Exception as error:
                    if future.cancelled():
                        raise self._lost() from error
                    result = SystemFault(DIED) if isinstance(error, self._dask.KilledWorker) else error
                yield pending.pop(future), result

    def close(self) -> None:
        self._client.close()

    def _await_workers(self) -> int:
        """The threads of all the workers."""
        for _ in range(4 * _PATIENCE):
            try:
                if threads := sum(self._client.nthreads().values()):
                    return int(threads)
            except Exception as error:
                raise self._lost() from error
            time.sleep(0.25)
        raise SystemFault(
            f"The scheduler at {self._address} has no workers. Start some with: dask worker {self._address}"
        )

    def _lost(self) -> SystemFault:
        return SystemFault(
            f"The scheduler at {self._address} no longer answers. Restart it, and resume with --skip-solved."
        )

    def _check_versions(self) -> None:
        found = self._client.run(metadata.version, "xlsolve", on_error="return")
        if odd := [worker for worker, version in found.items() if version != __version__]:
            raise SystemFault(
                f"The worker at {odd[0]} lacks xlsolve {__version__}. Install that version on every worker."
            )
