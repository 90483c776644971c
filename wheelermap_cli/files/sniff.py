"""What a file seems to be, judged by its first bytes."""

import re
from contextlib import suppress
from pathlib import Path

from wheelermap_cli.files.compression import CompressionError, decompressed
from wheelermap_cli.files.stream import file_stream

HEAD_SIZE = 1 << 16
BYTE_ORDER_MARK = b"\xef\xbb\xbf"

FASTQ = "FASTQ reads"
FASTA = "FASTA sequences"
SAM = "SAM reads"
BAM = "BAM reads"
CRAM = "CRAM reads"
GFA = "a GFA graph"
GFA2 = "a GFA 2 graph"
GFAZ = "a GFAz graph"
GBZ = "a GBZ graph"
ODGI = "an odgi graph"
VG = "a vg graph"
XG = "an xg graph"
BED = "a BED file"
VCF = "a VCF file"
BCF = "a BCF file"
GFF = "a GFF or GTF annotation"
MAF = "a MAF alignment"
XMFA = "an XMFA alignment"
CLUSTAL = "a Clustal alignment"
STOCKHOLM = "a Stockholm alignment"
PHYLIP = "a PHYLIP alignment"
NEXUS = "a NEXUS alignment"
GENBANK = "a GenBank file"
EMBL = "an EMBL file"
TWO_BIT = "a 2bit genome"
FILE_LIST = "a list of files"
SEEDS = "a table of seeds"
BINARY = "binary data"
BUNDLE_KINDS = {"tags": "a tags bundle", "index": "an index"}
BUNDLE_METADATA = "zarr.json"
BUNDLE_SIGNATURE = re.compile(rb'"format":\s*"wheelermap"')

# The first that matches wins.
_BINARY_KINDS = [
    (rb"BAM\x01", BAM),
    (rb"BCF[\x02\x04]", BCF),
    (rb"C'A\x1a|\x1aA'C", TWO_BIT),
    (rb"CRAM[\x01-\x04]", CRAM),
    (rb"\x76\x80\xbd\xba", ODGI),
    (rb"GBZ ", GBZ),
    (rb"GFAZ", GFAZ),
    (rb"\xf6\xf5\x96\xa1|XG[\x00-\x08]|.{1,3}\x02XG", XG),
    (rb"\xb7\x9e\xf7\x5d|\x28\x11\x5c\x8f|\x28\x4d\x4f\x38|.{1,3}\x02VG", VG),
    (rb"wheelermap part ", "a shard's part, which `wheelermap merge` reads"),
    (rb"PK\x03\x04", "a zip archive"),
    (rb".{257}ustar *\0", "a tar archive"),
    (rb"%PDF-", "a PDF document"),
    (rb"\x89PNG", "a PNG picture"),
    (rb"\x89HDF", "an HDF5 or FAST5 file"),
    (rb"\x8bPOD", "a POD5 file"),
    (rb"NCBI\.sra", "an SRA archive"),
]
_TEXT_KINDS = [
    (rb"(?i)<(!doctype html|html|head|body)", "an HTML page"),
    (rb"<\?xml", "an XML document"),
    (rb"version https://git-lfs", "a Git LFS pointer"),
    (rb"(##.*\n\s*)*(##fileformat=VCF|#CHROM\sPOS\s)", VCF),
    (rb"(track .*\n)?(##maf|(#.*\n\s*)*a( .*)?\r?\ns )", MAF),
    (rb"##g[ft]f-version|(#.*\n\s*)*([^\t\n]+\t){3}\d+\t\d+\t[^\t\n]+\t[-+.?]\t[.012]\t", GFF),
    (rb"#FormatVersion\s+(Mauve|Parsnp|MultiSNiP)", XMFA),
    (rb"CLUSTAL|MUSCLE \(", CLUSTAL),
    (rb"# STOCKHOLM", STOCKHOLM),
    (rb"(?i)#NEXUS", NEXUS),
    (rb"\d+[ \t]+\d+[ \t\r]*\n\s*\S+\s+[-?A-Za-z]{10}", PHYLIP),
    (rb"LOCUS  ", GENBANK),
    (rb"ID   \S+;", EMBL),
    (rb"@(HD|SQ|RG|PG)\t[A-Za-z][A-Za-z0-9]:|@CO\t", SAM),
    (rb"@", FASTQ),
    (rb">", FASTA),
    (rb"(#.*\n\s*)*H\t(.*\t)?VN:Z:2", GFA2),
    (rb"[^\t\n]+\t\d+\t[^\t\n]+\t\d+\t\d+\t(\*|\d[\dMIDNSHP=X]*)(\t[^\t\n]+){4}", SAM),
    (rb"(#.*\n\s*)*(H\s|[SLPWJCQZ]\t)", GFA),
    (rb"[^\t\n]+(\t\d+){3}\t[-+*]\t", "GAF or PAF alignments"),
    (rb"read\tstart\tend\t", SEEDS),
    (rb"[^\t\n]+\t\d+\t\d+(\s|$)", BED),
    (rb"[{\[]\s*[\"{]", "a JSON document"),
    (rb"(#.*\n\s*)*.+\.(fa|fasta|fn?as?|gfa|gbz|og)(\.\w{2,4})?(\s|$)", FILE_LIST),
]
_USUAL_FASTQ = rb"@[ -~]+\n[ACGTN]+\n\+"
_CONTROL_CHARACTER = rb"[\x00-\x08\x0e-\x19]"


def describe(head: bytes) -> str | None:
    """A phrase to follow "seems to be", or None for text of no known kind."""
    if re.match(_USUAL_FASTQ, head):  # to compile all the patterns takes a while
        return FASTQ
    for pattern, kind in _BINARY_KINDS:
        if re.match(pattern, head, re.DOTALL):
            return kind
    if re.search(_CONTROL_CHARACTER, head[:64]):
        return BINARY
    text = head.lstrip()
    for pattern, kind in _TEXT_KINDS:
        if re.match(pattern, text):
            return kind
    return BINARY if b"\0" in head else None


def describe_file(path: Path) -> str | None:
    """Like `describe`, looking through compression. A pipe is left unread."""
    if not path.is_file():
        return "a pipe or device"
    with suppress(OSError, CompressionError), path.open("rb") as file:
        head = decompressed(file_stream(file), []).read(HEAD_SIZE)
        return describe(head.removeprefix(BYTE_ORDER_MARK)) if head else "an empty file"
    return None


def describe_bundle(path: Path) -> str | None:
    """None unless this program wrote the directory, be it damaged or of another version."""
    try:
        root = (path / BUNDLE_METADATA).read_bytes()
    except OSError:
        return None
    if not BUNDLE_SIGNATURE.search(root):
        return None
    kind = re.search(rb'"kind":\s*"(tags|index)"', root)
    return BUNDLE_KINDS[kind[1].decode()] if kind else "a bundle"
