"""The former place of `index/graph/_haplotypes`."""

from wheelermap_cli.index.graph._haplotypes import SHARD_SHIFT, Haplotypes, SeparateHaplotypes

__all__ = ["SHARD_SHIFT", "Haplotypes", "SeparateHaplotypes"]
