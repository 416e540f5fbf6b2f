#!/usr/bin/env python3
"""A simulator of eight SC140 instructions that takes interrupts. The adapter plays the interrupt controller.

    sc140 run --adapter "python3 interrupts.py" --suite interrupts
"""
import json
import sys

EXP, DI, LEVEL_SHIFT = 1 << 18, 1 << 19, 21  # of SR
CLEARED_ON_ENTRY = 0xF8E00033  # the loop flags, I[2:0], the scaling mode, T and C
NMID = 8  # a bit of EMR
NMI_VECTOR, INTERRUPT_VECTOR = 0x180, 0x1C0
PROTECTED_SETS = 3  # so many sets of a handler run before another is entered (5-48)


class Unsupported(Exception):
    pass


class Core:
    def __init__(self, request):
        self.registers = {name: int(value, 16) for name, value in request["registers"].items()}
        self.memory = {}
        for block in request["memory"]:
            self.memory.update(enumerate(bytes.fromhex(block["bytes"]), int(block["address"], 16)))
        self.changed, self.stored = {}, {}
        self.waiting, self.protected = False, 0

    def __getitem__(self, name):
        return self.registers.get(name, 0)

    def __setitem__(self, name, value):
        self.registers[name] = value % (1 << 32)
        self.changed[name] = f"{self.registers[name]:x}"

    def load(self, address, width):
        return int.from_bytes(bytes(self.memory.get(address + byte, 0) for byte in range(width)), "big")

    def store(self, address, value):
        self.memory.update(enumerate(value.to_bytes(4, "big"), address))
        self.stored[address] = f"{value:08x}"

    def offer(self, request):
        """Comes between two sets, and says whether the core takes the request (5-45, 5-50)."""
        sr, nmi = self["sr"], request.get("nmi")
        if self["emr"] & NMID if nmi else request["level"] <= sr >> LEVEL_SHIFT & 7:
            return False
        self.waiting = False
        # A whole simulator also says no while a delay slot or a loop's jump is to come.
        if self.protected > 0 or (sr & DI and not nmi):
            return False
        self.store(self["esp"], self["pc"])
        self.store(self["esp"] + 4, sr)
        self["esp"] += 8
        self["sr"] = sr & ~CLEARED_ON_ENTRY | EXP | (7 if nmi else request["level"]) << LEVEL_SHIFT
        if nmi:
            self["emr"] |= NMID
        default = NMI_VECTOR if nmi else INTERRUPT_VECTOR
        self["pc"] = self["vba"] | (int(request["vector"], 16) if "vector" in request else default)
        self.protected = PROTECTED_SETS
        return True

    def step(self):
        pc = self["pc"]
        word = self.load(pc, 2)
        n = f"n{word >> 8 & 3}"
        self["pc"] = pc + 2
        self.protected -= 1

        if word & 0xF801 == 0x8801:  # BRA <label
            self["pc"] = pc + (word & 0x3FE) - (word & 0x400)
        elif word & 0xFCE0 == 0xE040:  # ADDA #u5,Nn
            self[n] += word & 31
        elif word & 0xFCFF == 0xE0FE:  # ASL2A Nn
            self[n] <<= 2
        elif word == 0x9F7D:  # DI
            self["sr"] |= DI
        elif word == 0x9F7C:  # EI
            self["sr"] &= ~DI
        elif word == 0x9F78:  # WAIT
            self.waiting = True
        elif word == 0x9F73:  # RTE
            sp = "esp" if self["sr"] & EXP else "nsp"
            self[sp] -= 8
            self["pc"], self["sr"] = self.load(self[sp], 4) & ~1, self.load(self[sp] + 4, 4)
            self["emr"] &= ~NMID
        elif word != 0x90C0:  # NOP
            raise Unsupported("the instruction is not built yet")


def execute(request):
    core, up = Core(request), []
    for step in range(request["steps"]):
        up += [each for each in request.get("interrupts", []) if each["step"] == step]
        # The core sees an NMI and the highest level. A request stays up until it is taken.
        for each in sorted(up, key=lambda each: (not each.get("nmi"), -each.get("level", 0))):
            if core.offer(each):
                up.remove(each)
                break
        if not core.waiting:
            core.step()
    stores = [{"address": f"{address:x}", "bytes": digits} for address, digits in core.stored.items()]
    return {"registers": core.changed, "memory": stores}


HELLO = {"protocol": 1, "name": "interrupts-example", "version": "1.0", "ops": ["execute"], "interrupts": True}

for line in sys.stdin:
    request = {}
    try:
        request = dict(json.loads(line))
        if request["op"] not in ("hello", "execute"):
            raise Unsupported("it is only a simulator")
        reply = HELLO if request["op"] == "hello" else execute(request)
    except Unsupported as why:
        reply = {"unsupported": str(why)}
    except Exception as why:
        reply = {"error": repr(why)}
    print(json.dumps({"id": request.get("id"), **reply}), flush=True)
