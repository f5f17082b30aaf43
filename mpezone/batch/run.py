"""A whole batch, from its groups to its ranked lines. Only the few sites that are being computed are in memory."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field

from mpezone.batch.jobs import Options, building_notes, job_for
from mpezone.batch.members import Member
from mpezone.batch.merging import Group
from mpezone.batch.progress import Progress, Step
from mpezone.batch.ranking import Ranking, line_of
from mpezone.batch.scratch import ScratchList
from mpezone.batch.screening import Finding, Findings, Job, Jobs
from mpezone.batch.store import Store, job_key
from mpezone.batch.tables import Accounts

Workers = Callable[[Jobs], Findings]


@dataclass
class Screened:
    """All that a batch found."""

    lines: Ranking = field(default_factory=Ranking)
    accounts: Accounts = field(default_factory=Accounts)
    crashes: ScratchList[tuple[str, str]] = field(default_factory=ScratchList)  # a site's name, and a traceback
    filed: int = 0  # sites, before they were merged
    reused: int = 0  # findings that were taken from the store


def screen_groups(
    groups: Sequence[Group], options: Options, store: Store, workers: Workers, show: Callable[[Step], None]
) -> Screened:
    """Compute every group that the store does not hold, and rank them all.

    Parameters
    ----------
    groups, options
        What to compute, and what holds for all.
    store
        Keeps each finding as it arrives, so that an interrupted run can resume.
    workers
        Turns jobs into findings, in any order.
    show
        Is told how far the run has come.
    """
    screened, keys = Screened(), set[str]()
    progress = Progress([group.transmitters for group in groups if group.transmitters], show)
    sent: dict[str, tuple[Group, Sequence[Member], Job]] = {}

    def record(group: Group, members: Sequence[Member], job: Job | None, finding: Finding) -> None:
        line = line_of(group, members, job, finding, building_notes(job, options.buildings) if job else ())
        screened.lines.add(line)
        screened.accounts.add(group, members, line)
        screened.filed += len(members)
        for traceback in filter(None, [*(each.crash and each.crash.traceback for each in members), finding.traceback]):
            screened.crashes.append((line.site, traceback))

    def missing_jobs() -> Jobs:
        # The largest go first, so that no worker is left alone with one at the end.
        for group in sorted(groups, key=lambda group: -group.transmitters):
            members = group.members
            job = job_for(group, members, options)
            if job is None:
                record(group, members, None, Finding())
                continue
            key = job_key(job)
            keys.add(key)
            if finding := store.get(key):
                record(group, members, job, finding)
                screened.reused += 1
                progress.advance(group.transmitters, was_stored=True)
            else:
                sent[key] = group, members, job
                yield key, job

    with closing(workers(missing_jobs())) as findings:
        for key, finding in findings:
            store.put(key, finding)
            group, members, job = sent.pop(key)
            record(group, members, job, finding)
            progress.advance(group.transmitters)
    store.keep_only(keys)
    return screened
