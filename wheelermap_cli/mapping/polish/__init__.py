"""Tries other haplotypes where an alignment fits those of its hits poorly."""
