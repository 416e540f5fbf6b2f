"""Runs the p-code of a SLEIGH module. It knows nothing of the SC140."""

import operator
from collections import defaultdict

import pypcode

PAGE_BITS = 8
PAGE = 1 << PAGE_BITS
# SLEIGH reads 16 bytes for an instruction, and as many for each in its delay slot.
FETCH = 64
MOST_PASSES = 100_000
JUMPS = {"BRANCH", "CBRANCH", "CALL"}
INDIRECT_JUMPS = {"BRANCHIND", "CALLIND", "RETURN"}


class Unsupported(Exception):
    """The module does not say what happens."""


class Space:
    """Bytes that are zero until they are written."""

    def __init__(self, order):
        self.order = order
        self.pages = defaultdict(lambda: bytearray(PAGE))

    def get(self, address, size):
        at = address % PAGE
        data = self.pages[address >> PAGE_BITS][at : at + size]
        return data if len(data) == size else data + self.get(address + len(data), size - len(data))

    def put(self, address, data):
        while data:
            at = address % PAGE
            fits = data[: PAGE - at]
            self.pages[address >> PAGE_BITS][at : at + len(fits)] = fits
            address, data = address + len(fits), data[len(fits) :]

    def read(self, address, size):
        return int.from_bytes(self.get(address, size), self.order)

    def write(self, address, size, value):
        self.put(address, (value % (1 << 8 * size)).to_bytes(size, self.order))


class Memory(Space):
    """A space that remembers what the code stored."""

    def __init__(self, order):
        super().__init__(order)
        self.stores = set()

    def write(self, address, size, value):
        self.stores.add((address, size))
        super().write(address, size, value)


class Constants:
    @staticmethod
    def read(value, size):
        return value % (1 << 8 * size)


def signed(value, bits):
    return value - (value >> bits - 1 << bits)


def quotient(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


# On the inputs as they are. The result is cut to the size of the output.
UNSIGNED = {
    "COPY": int,
    "INT_ZEXT": int,
    "INT_ADD": operator.add,
    "INT_SUB": operator.sub,
    "INT_MULT": operator.mul,
    "INT_DIV": operator.floordiv,
    "INT_REM": operator.mod,
    "INT_2COMP": operator.neg,
    "INT_NEGATE": operator.invert,
    "INT_AND": operator.and_,
    "INT_OR": operator.or_,
    "INT_XOR": operator.xor,
    "INT_RIGHT": operator.rshift,
    "INT_EQUAL": operator.eq,
    "INT_NOTEQUAL": operator.ne,
    "INT_LESS": operator.lt,
    "INT_LESSEQUAL": operator.le,
    "BOOL_AND": operator.and_,
    "BOOL_OR": operator.or_,
    "BOOL_XOR": operator.xor,
    "BOOL_NEGATE": lambda a: a ^ 1,
    "SUBPIECE": lambda a, skipped: a >> 8 * skipped,
    "POPCOUNT": lambda a: bin(a).count("1"),
}
# These take the width of the first input too.
SIZED = {
    "INT_SEXT": lambda n, a: signed(a, n),
    "INT_LEFT": lambda n, a, b: a << min(b, n),
    "INT_SRIGHT": lambda n, a, b: signed(a, n) >> b,
    "INT_SLESS": lambda n, a, b: signed(a, n) < signed(b, n),
    "INT_SLESSEQUAL": lambda n, a, b: signed(a, n) <= signed(b, n),
    "INT_SDIV": lambda n, a, b: quotient(signed(a, n), signed(b, n)),
    "INT_SREM": lambda n, a, b: signed(a, n) - signed(b, n) * quotient(signed(a, n), signed(b, n)),
    "INT_CARRY": lambda n, a, b: (a + b) >> n,
    "INT_SCARRY": lambda n, a, b: signed(a, n) + signed(b, n) != signed((a + b) % (1 << n), n),
    "INT_SBORROW": lambda n, a, b: signed(a, n) - signed(b, n) != signed((a - b) % (1 << n), n),
    "LZCOUNT": lambda n, a: n - a.bit_length(),
}


class Machine:
    """The state of one case. Each address is decoded once, as in Ghidra's listing, unless its bytes change."""

    def __init__(self, context, order, commit_mark):
        self.context = context
        self.commit_mark = commit_mark
        self.memory = Memory(order)
        self.spaces = defaultdict(lambda: Space(order), const=Constants)
        self.lifted = {}
        # Whether SLEIGH's context may have changed for later cases.
        self.committed = False

    def place(self, varnode):
        return self.spaces[varnode.space.name], varnode.offset, varnode.size

    def disassemble(self, address):
        code = bytes(self.memory.get(address, FETCH))
        return self.context.disassemble(code, address, max_instructions=1).instructions[0]

    def translate(self, address):
        """The operations of an instruction, after its mark. Its `globalset`s take effect."""
        earlier, self.committed = self.committed, self.commit_mark != 0
        mark, *ops = self.context.translate(bytes(self.memory.get(address, FETCH)), address, max_instructions=1).ops
        if self.commit_mark:
            self.committed = earlier or any(op.inputs and op.inputs[0].offset == self.commit_mark for op in ops)
        return mark, ops

    def lift(self, address):
        """An instruction's bytes with those of its delay slot, where each of them starts, and its operations."""
        try:
            mark, ops = self.translate(address)
        except pypcode.UnimplError:
            raise Unsupported("the module has no p-code for the instruction (unimpl)") from None
        except pypcode.BadDataError:
            raise Unsupported("the module does not decode the instruction") from None
        self.spaces[mark.inputs[0].space.name] = self.memory
        # The mark gives a slot's instructions the size of the branch, so it only bounds where the slot ends.
        sizes = [each.size for each in mark.inputs]
        starts, end = [address], address + sizes[0]
        while end <= address + sum(sizes[:-1]):
            starts.append(end)
            end += self.disassemble(end).length
        return self.memory.get(address, end - address), starts, [self.prepare(op) for op in ops]

    def prepare(self, op):
        name, inputs = op.opcode.name, op.inputs
        if name == "CALLOTHER":
            detail = inputs[0].getUserDefinedOpName()
        elif name in ("LOAD", "STORE"):
            detail = self.spaces[inputs[0].getSpaceFromConst().name]
        else:
            detail = UNSIGNED.get(name)
        return name, detail, op.output and self.place(op.output), [self.place(each) for each in inputs]

    def step(self, address):
        """Runs an instruction. Gives the addresses of what ran, and the next."""
        known = self.lifted.get(address)
        if not known or known[0] != self.memory.get(address, len(known[0])):
            known = self.lifted[address] = self.lift(address)
        code, starts, ops = known
        target = self.run(ops)
        return starts, address + len(code) if target is None else target

    @staticmethod
    def run(ops):
        at = passes = 0
        while at < len(ops):
            name, detail, output, inputs = ops[at]
            at += 1
            if name in JUMPS:
                (space, target, size), *condition = inputs
                if condition and not condition[0][0].read(*condition[0][1:]):
                    continue
                if space is not Constants:
                    return target
                at += signed(space.read(target, size), 8 * size) - 1
                passes += 1
                if passes > MOST_PASSES:
                    raise RuntimeError("the p-code of one instruction loops without end")
                continue
            values = [space.read(offset, size) for space, offset, size in inputs]
            if name in UNSIGNED:
                result = detail(*values)
            elif name in SIZED:
                result = SIZED[name](8 * inputs[0][2], *values)
            elif name == "PIECE":
                result = values[0] << 8 * inputs[1][2] | values[1]
            elif name == "LOAD":
                result = detail.read(values[1], output[2])
            elif name == "STORE":
                detail.write(values[1], inputs[2][2], values[2])
                continue
            elif name in INDIRECT_JUMPS:
                return values[0]
            elif name == "CALLOTHER":
                raise Unsupported(f"opaque pcodeop {detail}")
            else:
                raise Unsupported(f"the p-code operation {name} is not interpreted")
            output[0].write(output[1], output[2], result)
        return None
