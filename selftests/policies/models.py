# SPDX-License-Identifier: GPL-2.0
"""Policies as their definitions read, with no regard for speed.

usage: models.py TRACE POLICY FRAMES[,FRAMES]... "KEY=VALUE ..."

Prints the faults for each size, a semicolon, and the write-backs.
"""
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction


@dataclass(eq=False)
class Page:
    number: int
    referenced: bool = True
    dirty: bool = False
    modified: bool = False
    uses: int = 1
    last_use: int = 0
    register: int = 0
    sweeps: int = 0
    was_dirty: bool = False


class Pool:
    """Subclasses choose a victim among self.pages, to which new pages are appended."""

    def __init__(self, frames: int, settings: dict[str, int]) -> None:
        self.frames = frames
        self.settings = settings
        self.pages: list[Page] = []
        self.faults = self.writebacks = self.ticks = 0

    def victim(self) -> Page:
        raise NotImplementedError

    def missed(self, number: int) -> None:
        """Comes before the choice of a victim."""

    def used(self, page: Page, new: bool) -> None:
        """Comes after each reference."""

    def tick(self) -> None:
        """Comes after each period."""

    def find(self, number: int) -> Page | None:
        return next((page for page in self.pages if page.number == number), None)

    def clean(self, page: Page) -> None:
        self.writebacks += page.dirty
        page.dirty = False

    def load(self, number: int) -> Page:
        self.faults += 1
        self.missed(number)
        if len(self.pages) == self.frames:
            victim = self.victim()
            self.pages.remove(victim)
            self.clean(victim)
        self.pages.append(Page(number, uses=0))
        return self.pages[-1]

    def run(self, trace: list[tuple[int, bool]]) -> None:
        for time, (number, write) in enumerate(trace, 1):
            found = self.find(number)
            page = found or self.load(number)
            page.referenced = True
            page.dirty |= write
            page.modified |= write
            page.uses += 1
            page.last_use = time
            self.used(page, not found)
            if time % self.settings.get("period", self.frames) == 0:
                self.ticks += 1
                self.tick()


class Mru(Pool):
    def victim(self) -> Page:
        return max(self.pages, key=lambda page: page.last_use)


class Mfu(Pool):
    def victim(self) -> Page:
        return max(self.pages, key=lambda page: page.uses)


class Lfu(Pool):
    def victim(self) -> Page:
        return min(self.pages, key=lambda page: page.uses)

    def tick(self) -> None:
        if "halve" in self.settings and self.ticks % self.settings["halve"] == 0:
            for page in self.pages:
                page.uses //= 2


class Nru(Pool):
    def victim(self) -> Page:
        return min(self.pages, key=lambda page: (page.referenced, page.dirty))

    def tick(self) -> None:
        self.pages.sort(key=lambda page: page.referenced)
        for page in self.pages:
            page.referenced = False


class Aging(Pool):
    def victim(self) -> Page:
        return min(self.pages, key=lambda page: (page.referenced, page.register))

    def tick(self) -> None:
        for page in self.pages:
            page.register = page.referenced << 7 | page.register >> 1
            page.referenced = False


class Clock(Pool):
    def spare(self, page: Page) -> bool:
        referenced, page.referenced = page.referenced, False
        return referenced

    def victim(self) -> Page:
        while self.spare(self.pages[0]):
            self.pages.append(self.pages.pop(0))
        return self.pages[0]


class ClockDirty(Clock):
    def spare(self, page: Page) -> bool:
        if super().spare(page):
            return True
        modified, page.modified = page.modified, False
        return modified


class NthChance(Clock):
    def spare(self, page: Page) -> bool:
        if super().spare(page):
            page.sweeps, page.was_dirty = 0, False
            return True
        page.sweeps += 1
        if page.sweeps < self.settings.get("clean", 1):
            return True
        page.was_dirty |= page.dirty
        self.clean(page)
        return page.was_dirty and page.sweeps < self.settings.get("dirty", 2)


class Sieve(Pool):
    hand = 0

    def used(self, page: Page, new: bool) -> None:
        page.referenced = not new

    def victim(self) -> Page:
        while (page := self.pages[self.hand]).referenced:
            page.referenced = False
            self.hand = (self.hand + 1) % self.frames
        if page is self.pages[-1]:
            self.hand = 0
        return page


class SecondChanceList(Pool):
    def __init__(self, frames: int, settings: dict[str, int]) -> None:
        super().__init__(frames, settings)
        self.mapped: list[Page] = []
        self.unmapped: list[Page] = []

    def used(self, page: Page, new: bool) -> None:
        if page in self.unmapped:
            self.unmapped.remove(page)
        if page not in self.mapped:
            self.mapped.append(page)
        if len(self.mapped) > self.settings["mapped"]:
            self.unmapped.append(self.mapped.pop(0))

    def victim(self) -> Page:
        return (self.unmapped or self.mapped).pop(0)


class Arc(Pool):
    def __init__(self, frames: int, settings: dict[str, int]) -> None:
        super().__init__(frames, settings)
        self.t1: list[int] = []
        self.t2: list[int] = []
        self.b1: list[int] = []
        self.b2: list[int] = []
        self.p = Fraction(0)
        self.leaving = 0

    def replace(self, in_b2: bool) -> None:
        from_t1 = self.t1 and (len(self.t1) > self.p or in_b2 and len(self.t1) == self.p)
        self.leaving = (self.t1 if from_t1 else self.t2).pop(0)
        (self.b1 if from_t1 else self.b2).append(self.leaving)

    def missed(self, number: int) -> None:
        b1, b2, c = len(self.b1), len(self.b2), self.frames
        if number in self.b1:
            self.p = min(self.p + max(Fraction(b2, b1), 1), Fraction(c))
        elif number in self.b2:
            self.p = max(self.p - max(Fraction(b1, b2), 1), Fraction(0))
        elif len(self.t1) == c:
            self.leaving = self.t1.pop(0)
            return
        elif len(self.t1) + b1 == c:
            self.b1.pop(0)
        elif len(self.pages) + b1 + b2 == 2 * c:
            self.b2.pop(0)
        if len(self.pages) == c:
            self.replace(number in self.b2)

    def victim(self) -> Page:
        return next(page for page in self.pages if page.number == self.leaving)

    def used(self, page: Page, new: bool) -> None:
        for known in self.t1, self.t2, self.b1, self.b2:
            if page.number in known:
                known.remove(page.number)
                self.t2.append(page.number)
                return
        self.t1.append(page.number)


class Lirs(Pool):
    """With a real stack, and no limit on the ghosts in it."""

    def __init__(self, frames: int, settings: dict[str, int]) -> None:
        super().__init__(frames, settings)
        self.max_lir = frames - max(frames * settings.get("hir", 1) // 100, 1)
        self.lir: set[int] = set()
        self.stack: list[int] = []
        self.queue: list[Page] = []

    def victim(self) -> Page:
        return self.queue.pop(0)

    def used(self, page: Page, new: bool) -> None:
        if page in self.queue:
            self.queue.remove(page)
        if page.number in self.stack or len(self.lir) < self.max_lir:
            self.lir.add(page.number)
        else:
            self.queue.append(page)
        self.stack = [number for number in self.stack if number != page.number] + [page.number]

        if len(self.lir) > self.max_lir:
            self.lir.remove(self.stack[0])
            self.queue += [old for old in self.pages if old.number == self.stack[0]]
        while self.stack[0] not in self.lir:
            self.stack.pop(0)


def take_reference(page: Page) -> bool:
    referenced, page.referenced = page.referenced, False
    return referenced


class Linux(Pool):
    """reclaim() has Linux's nested loops.  It yields each page that it frees, and None after a call."""

    def __init__(self, frames: int, settings: dict[str, int]) -> None:
        super().__init__(frames, settings)
        self.leaving: list[Page] = []
        self.freed = self.reclaim()

    def reclaim(self) -> Iterator[Page | None]:
        raise NotImplementedError

    def victim(self) -> Page:
        if not self.leaving:
            for page in self.freed:
                self.leaving += [page] if page else []
                if self.leaving and (not page or len(self.leaving) >= self.frames // 2):
                    break
        return self.leaving.pop(0)


class LinuxLru(Linux):
    """With every shadow kept."""

    def __init__(self, frames: int, settings: dict[str, int]) -> None:
        super().__init__(frames, settings)
        self.stale = settings.get("stale", 2000)
        self.inactive: list[Page] = []
        self.active: list[Page] = []
        self.marked: set[Page] = set()
        self.shadows: dict[int, int] = {}
        self.age = self.activated = 0
        self.gather()

    def gather(self) -> None:
        self.gathered = len(self.inactive), len(self.active), self.activated

    def stats(self) -> tuple[int, int, int]:
        if not self.stale:
            self.gather()
        return self.gathered

    def inactive_is_low(self) -> bool:
        return self.stats()[0] < self.stats()[1]

    def shrink_active(self, count: int) -> None:
        for page in self.active[:count]:
            page.referenced = False
            self.inactive.append(self.active.pop(0))

    def shrink_inactive(self, count: int) -> Iterator[Page]:
        while count and self.inactive:
            count -= 1
            page = self.inactive.pop(0)
            if not take_reference(page):
                self.shadows[page.number] = self.age
                self.age += 1
                yield page
            elif page in self.marked:
                self.active.append(page)
                self.age += 1
            else:
                self.marked.add(page)
                self.inactive.append(page)

    def reclaim(self) -> Iterator[Page | None]:
        known = 0
        while True:
            thrashing, known, freed = self.stats()[2] != known, self.stats()[2], 0
            for priority in range(12, -1, -1):
                inactive, active = ((len(pages) >> priority) * 3 // 17 if priority else len(pages)
                                    for pages in (self.inactive, self.active))
                active *= thrashing or self.inactive_is_low()
                before = freed
                while inactive > 0 and freed - before < 32:
                    for page in self.shrink_inactive(min(inactive, 32)):
                        freed += 1
                        yield page
                    self.shrink_active(min(active, 32))
                    inactive, active = inactive - 32, max(active - 32, 0)
                self.shrink_active(32 * self.inactive_is_low())
                if freed >= 32:
                    break
            yield None
            if not freed:
                self.gather()

    def used(self, page: Page, new: bool) -> None:
        if not new:
            return
        soon = page.number in self.shadows and self.age - self.shadows[page.number] <= self.stats()[1]
        (self.active if soon else self.inactive).append(page)
        self.age += soon
        self.activated += soon
        if self.stale and self.faults % self.stale == 0:
            self.gather()


class LinuxMglru(Linux):
    """With a walk of real page tables.  The trace must leave no gaps between its pages."""

    def __init__(self, frames: int, settings: dict[str, int]) -> None:
        super().__init__(frames, settings)
        self.lists: dict[int, list[Page]] = {0: [], 1: [], 2: [], 3: []}
        self.gen: dict[Page, int] = {}
        self.busy: set[int] = set()

    def move(self, page: Page, gen: int) -> None:
        for pages in self.lists.values():
            if page in pages:
                pages.remove(page)
        self.lists[gen].append(page)
        self.gen[page] = gen

    def in_use(self, first: int, count: int) -> list[Page]:
        return [page for page in sorted(self.gen, key=lambda page: page.number)
                if first <= page.number < first + count and take_reference(page)]

    def age(self) -> None:
        youngest = max(self.lists)
        tables = {page.number // 512 for page in self.gen} if youngest == 3 else self.busy
        found = {table: self.in_use(512 * table, 512) for table in tables}
        self.gen |= {page: youngest for pages in found.values() for page in pages}
        self.busy = {table for table in tables if len(found[table]) >= 64}
        self.lists[youngest + 1] = []

    def look_around(self, page: Page) -> None:
        table, entry = divmod(page.number, 512)
        found = self.in_use(512 * table + min(max(entry - 32, 0), 448), 64)
        for other in found:
            if self.gen[other] != max(self.lists):
                self.move(other, max(self.lists))
        if 1 + len(found) >= 8:
            self.busy.add(table)

    def share(self, gen: int) -> Fraction:
        return Fraction(list(self.gen.values()).count(gen), len(self.gen))

    def reclaim(self) -> Iterator[Page | None]:
        freed = 0
        while True:
            while len(self.lists) > 2 and not self.lists[min(self.lists)]:
                del self.lists[min(self.lists)]
            oldest, youngest, left = min(self.lists), max(self.lists), 64
            if len(self.lists) == 2 or len(self.lists) == 3 and (
                    self.share(youngest) > 0.5 or self.share(oldest) < 0.25):
                self.age()
                continue
            while left and self.lists[oldest]:
                page = self.lists[oldest][0]
                if self.gen[page] != oldest:
                    self.move(page, self.gen[page])
                    continue
                left -= 1
                if take_reference(page):
                    self.look_around(page)
                    self.move(page, youngest)
                else:
                    del self.gen[page]
                    freed += 1
                    yield self.lists[oldest].pop(0)
            if freed >= 32:
                freed = 0
                yield None

    def used(self, page: Page, new: bool) -> None:
        if new:
            self.move(page, max(self.lists))


def main(path: str, policy: str, sizes: str, assignments: str) -> None:
    with open(path, encoding="ascii") as lines:
        trace = [(int(line.split()[0]), "W" in line) for line in lines]
    settings = {key.split(".")[-1]: int(value)
                for key, value in (word.split("=") for word in assignments.split())}
    model = globals()[policy.title().replace("-", "")]
    pools = [model(int(frames), settings) for frames in sizes.split(",")]
    for pool in pools:
        pool.run(trace)
    print(*(pool.faults for pool in pools), end="; ")
    print(*(pool.writebacks for pool in pools))


if __name__ == "__main__":
    main(*sys.argv[1:])
