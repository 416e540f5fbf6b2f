"""Keeps one case from reaching the next.

pypcode cannot undo a `globalset`, and loading a module again takes a tenth of a second. So cases run in a forked copy
of the loaded module, which is replaced once a case has changed it. That also outlives a crash of the library.
"""

import json
import os

import pypcode

CRASHED = "pypcode crashed on the instruction"
# Its parser has room for 75 operands and subtables in an instruction, and does not check.
if pypcode.__version__.startswith("3."):
    CRASH_REPLY = {"unsupported": f"{CRASHED}, as version 3 does on long execution sets. Version 4 has no such limit"}
else:
    CRASH_REPLY = {"error": CRASHED}


def line_of(reply, request):
    return json.dumps({"id": request["id"], **reply}).encode() + b"\n"


class Worker:
    def __init__(self, module):
        (requests, to_worker), (from_worker, replies) = os.pipe(), os.pipe()
        self.pid = os.fork()
        for end in (requests, replies) if self.pid else (to_worker, from_worker):
            os.close(end)
        if not self.pid:
            self.work(module, open(requests, "rb"), open(replies, "wb"))
        self.requests, self.replies = open(to_worker, "wb"), open(from_worker, "rb")

    @staticmethod
    def work(module, requests, replies):
        try:
            for line in requests:
                request = json.loads(line)
                reply, is_clean = module.answer(request)
                replies.write((b"+" if is_clean else b"-") + line_of(reply, request))
                replies.flush()
        finally:
            os._exit(0)

    def ask(self, line):
        """The reply, which is empty if it died, and whether it can be asked again."""
        try:
            self.requests.write(line)
            self.requests.flush()
        except BrokenPipeError:
            return b"", False
        reply = self.replies.readline()
        return reply[1:], reply.startswith(b"+")

    def end(self):
        self.requests.raw.close()
        self.replies.close()
        os.waitpid(self.pid, 0)


class Keeper:
    def __init__(self, load):
        self.load, self.module, self.worker = load, load(), None

    def answer(self, line):
        if not hasattr(os, "fork"):
            return self.answer_here(json.loads(line))
        is_fresh = self.worker is None
        self.worker = self.worker or Worker(self.module)
        reply, is_clean = self.worker.ask(line)
        if not is_clean:
            self.worker.end()
            self.worker = None
        # An earlier case may have done the damage.
        return reply or (line_of(CRASH_REPLY, json.loads(line)) if is_fresh else self.answer(line))

    def answer_here(self, request):
        reply, is_clean = self.module.answer(request)
        if not is_clean:
            self.module = self.load()
        return line_of(reply, request)
