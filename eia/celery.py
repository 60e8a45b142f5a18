"""The Celery application. Messages only wake workers: jobs and their state are in the database."""

import os

from celery import Celery
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "eia.settings")

EMBEDDED = settings.CELERY_BROKER_URL == settings.EMBEDDED_BROKER_URL

app = Celery("eia", broker=settings.CELERY_BROKER_URL, include=["eia.jobs.tasks"])
app.conf.update(
    task_default_queue="eia",
    task_ignore_result=True,
    task_publish_retry=False,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_connection_timeout=2,
    worker_enable_remote_control=False,
    worker_hijack_root_logger=False,
    worker_redirect_stdouts=False,
    worker_prefetch_multiplier=1,
)
if EMBEDDED:
    from kombu.transport.sqlalchemy import Transport

    # As a transport option this would be handed on to SQLAlchemy, which refuses it.
    Transport.polling_interval = 0.1
    app.conf.broker_transport_options = {"connect_args": {"timeout": 30}}
elif settings.CELERY_BROKER_URL.startswith("redis"):
    # A broker that hangs must not hold up the request that starts a run.
    app.conf.broker_transport_options = {"socket_connect_timeout": 2, "socket_timeout": 5}
