"""Print a query's CPU time: of all threads, of the main thread, and of its part for the index.

    python thread_times.py INDEX ONE_READ READS... OPTIONS...

A query of one read goes first. It does the imports, whose time varies by more than all the serial
work of a million reads takes.
"""

import os
import sys
import time

from wheelermap_cli.bundle import open_bundle
from wheelermap_cli.commands.main import main


def query(*arguments: str) -> None:
    try:
        main(["query", *arguments])
    except SystemExit as end:
        if end.code:
            raise


if __name__ == "__main__":
    index, one_read, *rest = sys.argv[1:]
    least_query = index, one_read, "-o", os.devnull, "-q", "-t", "2"
    query(*least_query)

    start = time.thread_time()
    query(*least_query)
    open_bundle(index).verify()  # as a long query does
    for_the_index = time.thread_time() - start

    main_thread, all_threads = time.thread_time(), time.process_time()
    query(index, *rest)
    print(time.process_time() - all_threads, time.thread_time() - main_thread, for_the_index)
