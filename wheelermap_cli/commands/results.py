"""The option of the commands that count what they write."""

from wheelermap_cli.commands.options import written_file_option

stats_option = written_file_option("--stats", help="Write totals and histograms as JSON.")
