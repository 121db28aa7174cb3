"""Streams a job with grbl-streamer, a sender from PyPI that counts characters: sender.py PORT FILE."""

import os
import sys
import time
from queue import Queue
from threading import RLock

from grbl_streamer import GrblStreamer

events = Queue()
sender = GrblStreamer(lambda event, *data: events.put((event, *data)))
# It starts a job on the caller's thread and goes on with it on its own, and the two would race.
turn, on_ok = RLock(), sender._handle_ok


def on_ok_in_turn():
    with turn:
        on_ok()


def wait_for(*wanted):
    while (event := events.get()) != wanted:
        if event[0] in ("on_error", "on_alarm"):
            print(event, flush=True)
            os._exit(1)


sender._handle_ok = on_ok_in_turn
sender.cnect(sys.argv[1])
wait_for("on_boot")
# It does not count the `ok` of the `$$` that it sends on booting, so that must come first.
wait_for("on_read", "$132=1000.000")
wait_for("on_rx_buffer_percent", 0)
sender.hash_state_requested = sender.gcode_parser_state_requested = False
sender.preprocessor.do_fractionize_lines = sender.preprocessor.do_fractionize_arcs = False
# It drops the codes that it has no list of.
sender.preprocessor.whitelist_commands["T"] = [1]
sender.poll_start()
print("connected", flush=True)
while not os.path.exists("go"):
    time.sleep(0.05)
sender.load_file(sys.argv[2])
while not events.empty():
    events.get()
with turn:
    sender.job_run()
wait_for("on_job_completed")
print("sent", *sender.buffer, flush=True)
os._exit(0)
