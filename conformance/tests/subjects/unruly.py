"""A subject that misbehaves: unruly.py MODE [VALUE]. Otherwise it is right."""

import json
import math
import os
import subprocess
import sys
import time
from pathlib import Path

mode, value = [*sys.argv[1:], ""][:2]
greeting = {"protocol": 1, "name": "unruly", "version": "1", "operations": ["loop.inductance"]}

WRONG_REPLIES = {
    "wrong-id": lambda id, right: {"id": id + 1, "result": right},
    "no-result": lambda id, right: {"id": id},
    "both": lambda id, right: {"id": id, "result": right, "error": {"kind": "domain"}},
    "not-an-object": lambda id, right: right,
    "array": lambda id, right: {"id": id, "result": [right]},
    "ragged": lambda id, right: {"id": id, "result": [[right], []]},
    "string": lambda id, right: {"id": id, "result": str(right)},
    "boolean": lambda id, right: {"id": id, "result": True},
    "complex": lambda id, right: {"id": id, "result": {"re": right, "im": right}},
    "null": lambda id, right: {"id": id, "result": None},
    "huge": lambda id, right: {"id": id, "result": 10**400},
    "refuse": lambda id, right: {"id": id, "error": {"kind": "domain", "message": value}},
    "unsupported": lambda id, right: {"id": id, "error": {"kind": "unsupported", "message": ""}},
    "scale": lambda id, right: {"id": id, "result": right * float(value)},
}


def send(message):
    print(json.dumps(message), flush=True)


def hang_with_a_child():
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(120)"])
    with Path(value).open("a") as file:
        print(os.getpid(), child.pid, file=file)
    if mode == "orphan":
        os._exit(1)
    time.sleep(120)


def answer(id, b, a):
    numbers = isinstance(a, float) and isinstance(b, float)
    if not (numbers and 1e-4 <= b <= 10 and 1e-4 <= a / b <= 0.2):
        if mode == "crash-on-bad-input":
            sys.exit(9)
        return {"id": id, "error": {"kind": "domain", "message": "outside"}}
    right = 4e-7 * math.pi * b * (math.log(8 * b / a) - 2)
    if mode == "crash":
        sys.exit("my last words")
    if mode in ("hang", "orphan"):
        hang_with_a_child()
    while mode == "flood":
        sys.stdout.write("x" * 65536)
    if mode == "nested":
        print("[" * 100_000, flush=True)
    if mode == "twice":
        send({"id": id, "result": right})
    if mode == "chatty":
        sys.stderr.write("log " * 50_000)
    if mode == "slow":
        time.sleep(float(value))
    return WRONG_REPLIES.get(mode, lambda id, right: {"id": id, "result": right})(id, right)


if mode == "banner":
    print("Welcome to Unruly 1.0", flush=True)
for line in sys.stdin:
    request = json.loads(line)
    if request["op"] == "hello":
        send({"id": 0, **greeting, **(json.loads(value) if mode == "greet" else {})})
    else:
        arguments = request["args"]
        send(answer(request["id"], arguments["loop_radius"], arguments["wire_radius"]))
