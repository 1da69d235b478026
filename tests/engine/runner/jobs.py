"""What the runner's tests have a child do."""

import os
import tempfile
import time

from engine.data.findings import CaseError


def report_and_hang(send):
    send((os.getpid(), tempfile.mkdtemp()))
    time.sleep(600)


def report_and_die(send):
    send("last plan")
    os.write(2, b"out of luck\n")
    os._exit(3)


def print_natively(send):
    os.write(1, b"solver chatter\n")
    print("more chatter")
    send("plan")


def refuse(send):
    raise CaseError("Nothing limits the purchase.")


def crash(send):
    raise ZeroDivisionError("a slip")
