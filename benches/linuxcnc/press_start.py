#!/usr/bin/python3
"""Starts the publisher, and runs circle.ngc at 110 % of its speed."""

import os
import subprocess
import time

import linuxcnc

command, stat = linuxcnc.command(), linuxcnc.stat()
publisher = subprocess.Popen(["/usr/bin/python3", "linuxcnc_positions.py", os.environ["ADDRESS"]])
for state in (linuxcnc.STATE_ESTOP_RESET, linuxcnc.STATE_ON):
    command.state(state)
    command.wait_complete()
command.mode(linuxcnc.MODE_AUTO)
command.spindleoverride(1.1)
command.program_open(os.path.abspath("circle.ngc"))
time.sleep(2)
command.auto(linuxcnc.AUTO_RUN, 0)
time.sleep(1)
while stat.poll() or stat.interp_state != linuxcnc.INTERP_IDLE:
    time.sleep(0.1)
time.sleep(0.5)
publisher.terminate()
