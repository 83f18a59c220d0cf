"""Threads for work that may take minutes, so that it never uses up those of quick requests."""

from __future__ import annotations

from collections.abc import AsyncIterator, Callable, Iterator, Mapping
from typing import TypeVar

from anyio import CapacityLimiter, to_thread
from starlette.responses import StreamingResponse

_THREADS = 16

Value = TypeVar("Value")


class SlowLane:
    def __init__(self) -> None:
        self._limiter = CapacityLimiter(_THREADS)

    async def run(self, work: Callable[[], Value]) -> Value:
        return await to_thread.run_sync(work, limiter=self._limiter)

    async def stream(
        self, blocks: Iterator[bytes], media_type: str, headers: Mapping[str, str]
    ) -> StreamingResponse:
        """The first block is made before the status is sent, so that a refusal is still one."""
        first = await self.run(lambda: next(blocks, None))

        async def body(block: bytes | None) -> AsyncIterator[bytes]:
            while block is not None:
                yield block
                block = await self.run(lambda: next(blocks, None))

        return StreamingResponse(body(first), media_type=media_type, headers=headers)
