"""The RQ worker. Each step runs in a fork, so that a crash, or the memory of a large step, goes with it."""

import logging
import signal
import sys
import time
from contextlib import suppress
from typing import Any

from redis import Redis, RedisError
from rq import Queue, Worker
from rq.job import Job
from rq.serializers import JSONSerializer

from heliogain.api.jobs.steps import run_step
from heliogain.api.services import Services
from heliogain.storage.jobs import queue
from heliogain.storage.jobs.board import JobBoard
from heliogain.storage.redis_link import REST_SECONDS, connect

log = logging.getLogger(__name__)


class StepWorker(Worker):
    """Renews its step's lease every second, stops a step whose job has ended, and tends all jobs in between."""

    current: "StepWorker"
    told_to_stop = False
    max_connection_wait_time = REST_SECONDS

    def __init__(self, services: Services, jobs: JobBoard, client: Redis) -> None:
        self.services, self.jobs = services, jobs
        super().__init__(
            [queue.queue_on(client)],
            connection=client,
            serializer=JSONSerializer,
            job_monitoring_interval=1,
            maintenance_interval=max(jobs.lease_seconds // 2, 1),
            work_horse_killed_handler=self._step_died,
        )
        StepWorker.current = self

    @property
    def dequeue_timeout(self) -> int:
        """How long it waits for a step before the next heartbeat (s)."""
        return 1

    def heartbeat(self, *arguments: Any, **options: Any) -> None:
        super().heartbeat(*arguments, **options)
        if not self.is_horse:
            self.jobs.files.note_worker(self.name, alive=True)

    def maintain_heartbeats(self, job: Job, *arguments: Any) -> None:
        if self.jobs.files.ending(job.args[0]):
            self.kill_horse()
        self.jobs.redis.run(lambda client: queue.renew(client, *job.args))
        with suppress(RedisError):  # the step needs no Redis, so an outage should not cost its work
            super().maintain_heartbeats(job, *arguments)

    def run_maintenance_tasks(self) -> None:
        super().run_maintenance_tasks()  # type: ignore[no-untyped-call]
        self.jobs.files.note_worker(self.name, alive=True)
        self.jobs.sweep()
        for job in self.jobs.files.ids():
            self.jobs.tend(job)

    def execute_job(self, job: Job, *arguments: Queue) -> None:
        super().execute_job(job, *arguments)
        if self.jobs.files.ending(job.args[0]):  # a heartbeat may have come after the step's own tidying
            self.jobs.redis.run(lambda client: queue.forget(client, job.args[0]))

    def subscribe(self) -> None:
        """Jobs are cancelled through their files, so RQ's command thread is not needed. It can delay a stop by 60 s."""

    def handle_warm_shutdown_request(self) -> None:
        log.info("Stopping, once any step in progress is finished.")
        self.told_to_stop = True

    def _step_died(self, job: Job, *_: Any) -> None:
        self.jobs.redis.run(lambda client: queue.give_up(client, *job.args))
        self.jobs.tend(job.args[0])


def run_queued_step(job: str, step: str) -> None:
    """What RQ calls in the fork."""
    run_step(StepWorker.current.services, StepWorker.current.jobs, job, step)


def work(services: Services, jobs: JobBoard, url: str) -> None:
    """Run steps until told to stop. RQ's worker quits when Redis fails it, so a new one then takes over."""
    client = connect(url, socket_connect_timeout=REST_SECONDS, retry=None)
    _exit_on_signals()
    while not (jobs.redis.reachable() and _work_a_spell(services, jobs, client)):
        _exit_on_signals()
        time.sleep(REST_SECONDS)


def _work_a_spell(services: Services, jobs: JobBoard, client: Redis) -> bool:
    """Returns whether the worker was told to stop."""
    worker = None
    try:
        worker = StepWorker(services, jobs, client)
        log.info("The worker is ready.")
        worker.work(logging_level="WARNING")
    except RedisError as error:
        log.warning("Redis failed the worker: %s", error)
    finally:
        if worker:
            jobs.files.note_worker(worker.name, alive=False)
    return worker is not None and worker.told_to_stop


def _exit_on_signals() -> None:
    # Between spells no step runs, so there is nothing to wait for.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: sys.exit(0))
