"""What a user does in Helix, on a terminal of its own. It exits with status 0 only if it gets to the end."""

import fcntl
import os
import pty
import re
import select
import struct
import termios
import time

process, terminal = pty.fork()
if process == 0:
    os.execvpe("hx", ["hx", "a.calc"], {**os.environ, "TERM": "xterm-256color"})
width = 160


def redraw():
    """Helix draws only what has changed, unless the size of its terminal does."""
    global width
    width ^= 1
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 30, width, 0, 0))


def expect(pattern, keys=""):
    """Presses the keys, and waits for the screen to show something."""
    os.write(terminal, keys.encode())
    deadline = time.time() + 60
    while time.time() < deadline:
        screen = b""
        redraw()
        while select.select([terminal], [], [], 0.2)[0] and len(screen) < 100_000:
            screen += os.read(terminal, 65536)
            if screen.endswith(b"\x1b[c"):
                os.write(terminal, b"\x1b[?62c")
        text = re.sub(r"\x1b\[[0-9;?]*[A-Za-z]", "", screen.decode(errors="replace"))
        if re.search(pattern, text):
            return
    os.kill(process, 9)
    raise SystemExit(f"never saw {pattern!r} in {text!r}")


expect("a.calc")
expect("expected .*found `;`", "jgl")
expect(r"INS.*show a \+ 2;|show a \+ 2;.*INS", "i2")
expect("NOR", "\x1b")
expect(r"1 sel +1:6", "ghfa;gd")
expect("rename-to", " r")
expect("show total", "\x15total\r")
expect("let total", ":format\r")
expect("// let total", "gg\x03")
expect("written", ":write\r")
os.write(terminal, b":quit\r")
try:
    while os.read(terminal, 65536):
        pass
except OSError:
    pass
raise SystemExit(os.waitstatus_to_exitcode(os.waitpid(process, 0)[1]))
