# SPDX-License-Identifier: GPL-2.0
"""The variable-space policies as their definitions read, with no regard for speed.

usage: variable.py TRACE POLICY[,POLICY]... WINDOW[,WINDOW]...

For each policy and window, prints the faults, write-backs, reads, the largest resident
size and the sum of the sizes.
"""
import sys
from collections import Counter


def read_trace(path):
    """Returns (page, writes, source, freed before) for each reference.

    A page has a new name after each free.
    """
    lives, refs, freed = Counter(), [], set()
    for words in map(str.split, open(path)):
        source = None
        if words[0] == "copy":
            source, words = (words[1], lives[words[1]]), words[3:]
        if words[0] == "free" or source:
            page = words[0] if source else words[1]
            freed.add((page, lives[page]))
            lives[page] += 1
        if words[0].isdigit():
            refs.append(((words[0], lives[words[0]]), "W" in words, source, freed))
            freed = set()
    return refs


def wanted(policy, window, pages, now, resident, last_fault):
    """The pages that belong in memory once reference number `now` is made."""
    if policy == "ws":
        return set(pages[max(0, now - window + 1):now + 1])
    if policy == "vmin":
        return {pages[now]} | {pages[then] for then in range(max(0, now - window), now)
                               if pages[then] in pages[now:then + window + 1]}
    if pages[now] not in resident and now - last_fault > window:
        return set(pages[max(0, last_fault):now + 1])
    return resident | {pages[now]}


def play(refs, policy, window):
    pages = [ref[0] for ref in refs]
    resident, dirty, stored, dead = set(), set(), set(), set()
    faults, writes, reads, sizes, last_fault = 0, 0, 0, [], -1
    for now, (page, is_write, source, freed) in enumerate(refs):
        dead |= freed
        for group in resident, dirty, stored:
            group -= freed
        after = wanted(policy, window, pages, now, resident, last_fault) - dead
        writes += len(dirty - after)
        stored |= dirty - after
        dirty &= after
        if page not in resident:
            faults, last_fault = faults + 1, now
            for group in dirty, stored:
                if source in group:
                    group.add(page)
            reads += page in stored and source not in after
        if is_write:
            dirty.add(page)
        resident = after
        sizes.append(len(resident))
    return faults, writes, reads, max(sizes), sum(sizes)


trace = read_trace(sys.argv[1])
print(*(value for policy in sys.argv[2].split(",") for window in sys.argv[3].split(",")
        for value in play(trace, policy, int(window))))
