"""Puts a compiled SLEIGH module behind JSON lines, in the module's own terms. connection.ts gives them their meaning.

driver.py locate
driver.py describe SLA [CONTEXT-VARIABLE...]
driver.py serve SLA big|little COMMIT-MARK
"""

import json
import os
import sys
from xml.sax.saxutils import escape

import pypcode
from pcode import Machine, Unsupported
from pypcode.pypcode_native import Context
from worker import Keeper


def load(sla):
    return Context(f"<sleigh>{escape(sla)}</sleigh>")


def locate():
    compiler = os.path.join(os.path.dirname(pypcode.__file__), "bin", "sleigh")
    return {"version": pypcode.__version__, "compiler": compiler}


def describe(sla, *wanted):
    context = load(sla)

    def is_variable(name):
        try:
            context.setVariableDefault(name, 0)
        except pypcode.LowlevelError:
            return False
        return True

    sizes = {name: varnode.size for varnode, name in context.getAllRegisters().items()}
    return {"sizes": sizes, "variables": [name for name in wanted if is_variable(name)]}


def decode(machine, request):
    """Lists the instructions that begin within `span` bytes."""
    address, lines = request["start"], []
    while True:
        try:
            instruction = machine.disassemble(address)
        except pypcode.BadDataError:
            return {"lines": [*lines, [address, "(bad)"]], "end": address + request["word"]}
        lines.append([address, f"{instruction.mnem} {instruction.body}".strip()])
        end = address + instruction.length
        if end == address or end - request["start"] > request["span"]:
            return {"lines": lines, "end": end}
        try:
            machine.translate(address)
        except (pypcode.UnimplError, pypcode.BadDataError):
            pass
        address = end


def execute(machine, request, registers):
    """Runs `steps` steps. An instruction at one of the `inner` addresses belongs to the step before it."""
    given = {name: (machine.spaces[registers[name][0]], *registers[name][1:]) for name in request["values"]}
    for name, (space, offset, size) in given.items():
        space.write(offset, size, int(request["values"][name], 16))
    before = {name: space.get(offset, size) for name, (space, offset, size) in given.items()}
    address, left, inner = request["start"], request["steps"], set(request["inner"])
    counter = given.get(request.get("counter"))
    reply, strays = {}, 0
    try:
        while left > 0 or address in inner:
            if counter:
                counter[0].write(*counter[1:], address)
            starts, target = machine.step(address)
            address = target % request["addresses"]
            steps = sum(start not in inner for start in starts)
            left, strays = left - steps, 0 if steps else strays + 1
            if strays > len(inner):
                raise RuntimeError("the module loops within one execution set")
    except Unsupported as reason:
        reply["stuck"] = str(reason)
    if left < 0:
        return {"unsupported": "the case ends between an instruction and its delay slot, which p-code joins"}
    changed = (each for each in given.items() if each[1][0].get(*each[1][1:]) != before[each[0]])
    return {
        **reply,
        "end": address,
        "values": {name: f"{space.read(offset, size):x}" for name, (space, offset, size) in changed},
        "stores": [[start, machine.memory.get(start, size).hex()] for start, size in machine.memory.stores],
    }


class Module:
    def __init__(self, sla, order, commit_mark):
        self.context, self.order, self.commit_mark = load(sla), order, commit_mark
        self.registers = {
            name: (varnode.space.name, varnode.offset, varnode.size)
            for varnode, name in self.context.getAllRegisters().items()
        }

    def answer(self, request):
        """The reply, and whether the module is still as it was loaded."""
        machine = Machine(self.context, self.order, self.commit_mark)
        for name, value in request["context"].items():
            self.context.setVariableDefault(name, value)
        for block in request["memory"]:
            machine.memory.put(int(block["address"], 16), bytes.fromhex(block["bytes"]))
        try:
            reply = decode(machine, request) if request["op"] == "decode" else execute(machine, request, self.registers)
        except Exception as error:
            reply = {"error": f"{type(error).__name__}: {error}"}
        return reply, not machine.committed


def serve(sla, order, commit_mark):
    keeper = Keeper(lambda: Module(sla, order, json.loads(commit_mark)))
    hello = json.loads(sys.stdin.readline())
    print(json.dumps({"id": hello["id"], "protocol": 1, "name": "", "version": "", "ops": []}), flush=True)
    for line in sys.stdin.buffer:
        sys.stdout.buffer.write(keeper.answer(line))
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    result = {"locate": locate, "describe": describe, "serve": serve}[sys.argv[1]](*sys.argv[2:])
    if result:
        print(json.dumps(result))
