"""The instructions that a case of the comparison runs, as qemu traces them. It needs Debian's llvm-19."""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT: Path = Path(__file__).resolve().parent.parent
QEMU: dict[str, list[str]] = {
    "sse2": ["qemu-x86_64", "-cpu", "core2duo,check=off"],
    "avx2": ["qemu-x86_64", "-cpu", "Haswell,check=off"],
    "neon": ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu", "-E", "LD_LIBRARY_PATH=/usr/aarch64-linux-gnu/lib"],
}
BRANCH: re.Pattern[str] = re.compile(r"(b|bl|br|blr|b\.\w+|cbn?z|tbn?z|j\w+|callq?|retq?)\b")
PAGE: int = 4096

Trace = list[str]


def run(command: list[str], text: str = "") -> str:
    return subprocess.run(command, cwd=ROOT, input=text, text=True, check=True, stdout=subprocess.PIPE).stdout


class Program:
    """The example `traced`, built for one back end."""

    def __init__(self, backend: str) -> None:
        cargo = ["build", "--quiet", "--release", "-p", "matlane-compare", "--example", "traced"]
        messages = run([str(ROOT / "scripts/on-cpu"), backend, *cargo, "--message-format=json"])
        [path] = filter(None, (json.loads(line).get("executable") for line in messages.splitlines()))
        self.command: list[str] = [*QEMU[backend], "-d", "exec,nochain", path]

        listing = run(["llvm-objdump-19", "-d", "--no-show-raw-insn", path])
        lines = [(int(at, 16), text) for at, text in re.findall(r"^ +(\w+):\s+(.*)", listing, re.MULTILINE)]
        # Each instruction by its address, in a form that needs no symbol, and the address of the next.
        self.code: dict[int, tuple[str, int]] = {
            at: ("b ." if BRANCH.match(text) else re.sub(r"0x\w+ <.*", ".", text), following)
            for (at, text), (following, _) in zip(lines, lines[1:])
        }
        # Where the next branch after each instruction leads, if it names a place.
        self.targets: dict[int, int | None] = {}
        target: int | None = None
        for at, text in reversed(lines):
            if BRANCH.match(text):
                named = re.search(r"0x(\w+) <", text)
                target = int(named[1], 16) if named else None
            self.targets[at] = target
        self.mark: int = int(re.findall(r"^(\w+) <trace_mark>:", listing, re.MULTILINE)[0], 16)

    def trace(self, case: str, size: int) -> tuple[int, list[tuple[Trace, Trace]]]:
        """The number of elements, and one call and two: of matlane, and then of each glam loop."""
        done = subprocess.run([*self.command, str(size), case], capture_output=True, text=True)
        if done.returncode != 0:
            sys.exit(f"{case} did not run: is it a case of the comparison?")
        calls = list(self.between_marks(done.stderr))
        return int(done.stdout.split()[-1]), list(zip(calls[::2], calls[1::2]))

    def between_marks(self, log: str) -> Iterator[Trace]:
        """qemu logs where each straight run of instructions starts."""
        base = int(re.findall(r"\[\w+/(\w+)/.*trace_mark", log)[0], 16) - self.mark
        starts = [int(address, 16) - base for address in re.findall(r"\[\w+/(\w+)/", log)]
        marks = [index for index, start in enumerate(starts) if start == self.mark]
        for first, last in zip(marks[::2], marks[1::2]):
            trace: Trace = []
            for at, following in zip(starts[first + 1 : last], starts[first + 2 :]):
                while at in self.code:
                    text, at = self.code[at]
                    trace.append(text)
                    # A run may also end at a page, but one that falls into a loop takes its first turn.
                    if text == "b ." or (at == following and (at % PAGE == 0 or self.targets.get(at) != at)):
                        break
            yield trace
