"""Run a command and print its exit status, CPU time, wall time and peak memory.

    python -I -S launcher.py STDOUT_FILE POLL_SECONDS CPU_LIMIT COMMAND...

A child's peak resident size starts from its parent's, so the parent has to be this bare
interpreter, not the harness. With POLL_SECONDS above 0 it also follows the anonymous memory.
With CPU_LIMIT above 0 the command gets SIGXCPU after that many seconds.
"""

import os
import resource
import sys
import time


def anonymous_bytes(pid: int) -> int:
    with open(f"/proc/{pid}/status") as status:  # noqa: PTH123 (pathlib would raise the floor)
        return sum(1024 * int(line.split()[1]) for line in status if line.startswith("RssAnon:"))


def main() -> None:
    stdout, command = sys.argv[1], sys.argv[4:]
    poll_seconds, cpu_limit = float(sys.argv[2]), int(sys.argv[3])
    output = os.open(stdout, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666)
    started = time.perf_counter()
    pid = os.fork()
    if pid == 0:
        os.dup2(output, sys.stdout.fileno())
        if cpu_limit:
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_CPU, (cpu_limit, cpu_limit + 1))
        os.execvp(command[0], command)
    anonymous = 0
    while True:
        ended, status, usage = os.wait4(pid, os.WNOHANG if poll_seconds else 0)
        if ended:
            break
        anonymous = max(anonymous, anonymous_bytes(pid))
        time.sleep(poll_seconds)
    wall = time.perf_counter() - started
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime, wall, peak, anonymous)


if __name__ == "__main__":
    main()
