"""Run a query, and print the CPU time of its main thread and of all its threads.

    python thread_times.py INDEX ONE_READ READS... OPTIONS...

A query of one read goes first. It does the imports, whose time varies by more than all the serial
work of a million reads takes.
"""

import os
import sys
import time

from wheelermap_cli.commands.main import main


def query(*arguments: str) -> None:
    try:
        main(["query", *arguments])
    except SystemExit as end:
        if end.code:
            raise


if __name__ == "__main__":
    index, one_read, *rest = sys.argv[1:]
    query(index, one_read, "-o", os.devnull, "-q", "-t", "2")
    main_thread, all_threads = time.thread_time(), time.process_time()
    query(index, *rest)
    print(time.thread_time() - main_thread, time.process_time() - all_threads)
