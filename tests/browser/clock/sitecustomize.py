"""Moves the clock of every process of a site that a test starts, all by the same seconds."""

import os
import time

import time_machine

time_machine.travel(time.time() + float(os.environ["TEST_CLOCK_AHEAD"])).start()
