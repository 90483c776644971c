"""The slow definition of what a VCF says: each haplotype's alleles, applied to a string."""

import tempfile
from pathlib import Path
from typing import NamedTuple

from hypothesis import strategies as st
from spelling import COMPLEMENT

from wheelermap_cli.tagging.extract import read_pangenome


class Record(NamedTuple):
    contig: str
    position: int  # from 1
    ref: str
    alts: str
    genotypes: str  # the samples' columns, between spaces
    info: str = "."
    filter: str = "PASS"
    format: str = "GT"


def vcf_text(records, samples="a"):
    lines = ["##fileformat=VCFv4.2"]
    lines += [f"##contig=<ID={name}>" for name in dict.fromkeys(one[0] for one in records)]
    lines += [
        f'##{kind}=<ID={name},Number=1,Type={type_},Description="">'
        for kind, name, type_ in [
            ("FORMAT", "GT", "String"),
            ("FORMAT", "PS", "Integer"),
            ("INFO", "END", "Integer"),
        ]
    ]
    lines.append(f"#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT {samples}".replace(" ", "\t"))
    for r in (Record(*one) for one in records):
        line = f"{r.contig} {r.position} . {r.ref} {r.alts} . {r.filter} {r.info} {r.format}"
        lines.append(f"{line} {r.genotypes}".replace(" ", "\t"))
    return "\n".join(lines) + "\n"


def fasta_text(sequences):
    return "".join(f">{name}\n{letters}\n" for name, letters in sequences.items())


def read_variants(reference, *vcfs, **options):
    """`reference` maps names to bases. The files are `ref.fa`, `0.vcf`, `1.vcf` and so on."""
    with tempfile.TemporaryDirectory() as folder:
        (fasta := Path(folder, "ref.fa")).write_text(fasta_text(reference))
        files = [Path(folder, f"{number}.vcf") for number in range(len(vcfs))]
        for file, content in zip(files, vcfs, strict=True):
            file.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_pangenome(fasta, vcf=files, **options)


def consensus(reference, chosen):
    """`chosen` has a record and an allele's number for each call of one haplotype, in order."""
    done, taken, after_insertion = "", 0, False
    for record, number in chosen:
        start, ref = record.position - 1, record.ref.upper()
        alt = [ref, *record.alts.upper().split(",")][number]
        if alt in (ref, "*"):
            continue
        is_anchored = alt[0] == ref[0] and _is_indel(ref, alt)
        if alt in ("<DEL>", "<INV>"):
            ref, is_anchored = reference[start : int(record.info.removeprefix("END="))], True
            inverted = "".join(COMPLEMENT[base] for base in ref[:0:-1])
            alt = ref[0] + (inverted if alt == "<INV>" else "")
        if start >= taken:
            done += reference[taken:start] + alt
        elif start == taken - 1 and is_anchored and not after_insertion:
            done += alt[1:]
        else:
            continue
        taken, after_insertion = start + len(ref), len(alt) > len(ref)
    return done + reference[taken:]


def _is_indel(ref, alt):
    short, long = sorted([ref, alt], key=len)
    cut = len(long) - len(short)
    return cut and any(long[:at] + long[at + cut :] == short for at in range(len(short) + 1))


@st.composite
def sites(draw, contig, reference, symbolic=("<DEL>", "<INV>", "*"), apart=False, most=8):
    """Sorted records without genotypes. Unless they are `apart`, they often overlap."""
    records, free = [], 0
    for start in sorted(draw(st.lists(st.integers(0, len(reference) - 1), max_size=most))):
        if start < free:
            continue
        ref = reference[start : start + draw(st.sampled_from([1, 1, 1, 2, 3, 6]))]
        bases = st.text("ACGT", min_size=1, max_size=4)
        spelled = st.one_of(bases, st.just(ref[0]), bases.map(ref[0].__add__))
        alts = draw(st.lists(spelled.filter(ref.__ne__), min_size=1, max_size=3, unique=True))
        info, free = ".", (start + len(ref)) * apart
        if len(ref) > 1 and (symbol := draw(st.sampled_from([None, None, *symbolic]))):
            if symbol == "*":
                alts.append(symbol)
            else:
                ref, alts, info = ref[0], [symbol], f"END={start + len(ref)}"
        records.append(Record(contig, start + 1, ref, ",".join(alts), "", info))
    return records


def allele_numbers(record):
    return st.integers(0, record.alts.count(",") + 1)
