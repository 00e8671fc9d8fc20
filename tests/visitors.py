"""Sessions and their runs, without a server."""

from dsraco.ui.server.session import Connection, Session
from tests.instances import SMALL
from tests.waiting import until


def closed():
    connection = Connection()
    connection.close()
    return connection


def viewing_of(session, name="solve"):
    return session.playback(name).viewings[0]


def run_of(session, name="solve"):
    return viewing_of(session, name).run


def started(params, instance=SMALL):
    session = Session()
    session.start("solve", instance, [params])
    return session


def solved(params, instance=SMALL):
    session = started(params, instance)
    until(lambda: run_of(session).state == "done")
    return session
